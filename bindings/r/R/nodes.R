# The program's names are distinct, and have no blanks at their ends. A table of nodes pairs the user's
# names with those; it is NULL where only the program's are known.

as_text <- function(values) {
  if (is.double(values) && !is.object(values)) {
    # as.character writes 100000 as 1e+05.
    return(ifelse(is.na(values), NA_character_, sprintf(ifelse(values == round(values), "%.0f", "%.15g"), values)))
  }
  as.character(values)
}

node_table <- function(given) {
  stored <- enc2utf8(given)
  awkward <- is.na(stored) | !validUTF8(stored)
  awkward[!awkward] <- grepl("^$|^[\\p{Z}\\p{Cf}]|[\\p{Z}\\p{Cf}]$|\\p{Cc}", stored[!awkward], perl = TRUE)
  stored[awkward] <- encodeString(stored[awkward], quote = "\"")
  list(given = given, stored = make.unique(stored, sep = " #"))
}

stored_names <- function(nodes, given) {
  given <- as_text(given)
  if (is.null(nodes)) {
    return(given)
  }
  at <- match(given, nodes$given)
  unknown <- is.na(at) & !given %in% nodes$further
  if (any(unknown)) fail("the network has no node \"", given[unknown][1], "\"; its first is \"", nodes$given[1], "\"")
  ifelse(is.na(at), given, nodes$stored[at])
}

# Returns all that a list or a table of nodes could add to the network. Only the program knows which column names them.
further_nodes <- function(value) {
  if (!is.null(value) && !is_path(value)) unique(unlist(lapply(node_columns(value), cells), use.names = FALSE))
}

# Keeps those that the fit has. If it has no others, they are the names that a matrix lacked.
with_further_nodes <- function(nodes, fitted) {
  added <- nodes$further[trimws(nodes$further) %in% setdiff(fitted, nodes$stored)]
  if (length(added) > 0L && !any(fitted %in% nodes$stored)) nodes <- NULL
  if (!is.null(nodes) || length(added) > 0L) list(given = c(nodes$given, added), stored = c(nodes$stored, trimws(added)))
}

given_names <- function(nodes, stored) {
  stored <- as.character(stored)
  at <- match(stored, nodes$stored)
  stored[!is.na(at)] <- nodes$given[at[!is.na(at)]]
  stored
}

# Returns the positions that put the program's nodes in the user's order.
given_order <- function(nodes, stored) {
  order(match(stored, nodes$stored))
}

# A node in no cluster has a null in JSON, which unlist would drop.
cluster_numbers <- function(values) {
  values[lengths(values) == 0L] <- NA_integer_
  unlist(values, use.names = FALSE)
}

by_node <- function(nodes, values, stored = names(values)) {
  at <- given_order(nodes, stored)
  stats::setNames(cluster_numbers(values)[at], given_names(nodes, stored[at]))
}
