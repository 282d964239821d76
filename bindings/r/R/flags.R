# Arguments as the program's flags. Only the program knows which exist, and what they allow.

# Where R says no with FALSE or NA, the program has another flag.
negations <- c(
  directed = "--undirected", undirected = "--directed", self_loops = "--no-self-loops", header = "--no-header", weight = "--weight=none"
)

# These are given once for each value. Other flags take a list with commas between.
repeated <- "attribute"

spell_flags <- function(flags, nodes, folder) {
  if (!all(nzchar(names(flags)))) fail("each further argument needs the name of a flag, as in seed = 1")
  flags <- with_earlier_clusters(Filter(Negate(is.null), flags))
  unlist(Map(spell_flag, names(flags), flags, MoreArgs = list(nodes = nodes, folder = folder)), use.names = FALSE)
}

spell_flag <- function(key, value, nodes, folder) {
  if (key %in% names(negations) && (isFALSE(value) || identical(value, NA))) {
    return(negations[[key]])
  }
  values <- flag_value(key, value, nodes, folder)
  sprintf("--%s=%s", chartr("_.", "--", key), if (key %in% repeated) values else paste(values, collapse = ","))
}

flag_value <- function(key, value, nodes, folder) {
  if (key == "node") {
    return(stored_names(nodes, value))
  }
  if (key == "nodes") {
    return(if (is_path(value)) path.expand(value) else write_nodes(value, nodes, file.path(folder, key)))
  }
  write <- switch(key,
    init = , match = write_earlier,
    partition = , truth = write_clusters,
    pairs = , missing = write_pairs,
    missing_rows = write_known_nodes,
    positions = write_positions,
    cluster_names = write_cluster_names
  )
  if (is.null(write)) {
    return(if (inherits(value, "difftime")) sprintf("%fs", as.numeric(value, units = "secs")) else as_text(value))
  }
  if (is_path(value)) {
    return(path.expand(value))
  }
  path <- file.path(folder, key)
  writeLines(enc2utf8(write(value, nodes)), path, useBytes = TRUE)
  path
}

is_path <- function(value) {
  is.character(value) && length(value) == 1L && is.null(names(value)) && !inherits(value, "AsIs")
}

quoted <- function(text) {
  sprintf("\"%s\"", gsub("\"", "\"\"", text, fixed = TRUE))
}

write_known_nodes <- function(value, nodes) {
  quoted(stored_names(nodes, if (is.data.frame(value)) value[[1]] else value))
}

write_pairs <- function(value, nodes) {
  if (NCOL(value) < 2L) fail("pairs must be a matrix or a data frame with two columns of nodes, or a path")
  value <- as.data.frame(value)
  paste(quoted(stored_names(nodes, value[[1]])), quoted(stored_names(nodes, value[[2]])), sep = ",")
}

# Takes a matrix or a data frame whose row names are nodes. Without them it is in the nodes' order, as igraph's layouts are.
write_positions <- function(value, nodes) {
  if (NCOL(value) < 2L) fail("positions must be a matrix or a data frame with a column each for x and y, or a path")
  header <- if (is.null(colnames(value))) c("x", "y", seq_len(ncol(value) - 2L)) else colnames(value)
  given <- if (!is.data.frame(value) || .row_names_info(value) > 0L) rownames(value)
  columns <- lapply(unname(as.list(as.data.frame(value))), cells)
  if (is.null(given) && !is.numeric(as.data.frame(value)[[1]])) { # the first column names the nodes
    given <- as.data.frame(value)[[1]]
    columns <- columns[-1L]
    header <- header[-1L]
  }
  stored <- if (is.null(given)) nodes$stored else stored_names(nodes, given)
  if (!is.null(stored)) {
    if (length(stored) != nrow(value)) fail("the positions must have their nodes as row names, or a row for each node of the graph")
    columns <- c(list(stored), columns)
    header <- c("node", header)
  }
  c(paste(quoted(header), collapse = ","), do.call(paste, c(lapply(columns, quoted), sep = ",")))
}

# Takes names under their clusters' numbers, or in the order of those.
write_cluster_names <- function(value, nodes) {
  numbers <- if (is.null(names(value))) seq_along(value) else names(value)
  c("cluster,name", paste(quoted(numbers), quoted(as.character(value)), sep = ",")[!is.na(value)])
}

# Takes a vector of clusters, or a matrix with a column for each level. Without names it is in the nodes' order.
write_clusters <- function(value, nodes) {
  levels <- as.matrix(if (is.data.frame(value)) value else unclass(value))
  given <- rownames(levels)
  if (is.null(given) && nrow(levels) != length(nodes$stored)) {
    fail("the clusters must be named by their nodes, or have one for each node of the graph")
  }
  stored <- if (is.null(given) || identical(given, nodes$given)) nodes$stored else stored_names(nodes, given)
  spelled <- lapply(seq_len(ncol(levels)), function(level) list(clusters = as.list(stats::setNames(cells(levels[, level]), stored))))
  jsonlite::toJSON(if (length(spelled) == 1L) spelled[[1]] else list(levels = spelled), auto_unbox = TRUE)
}
