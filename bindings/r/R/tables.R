# Data frames on their way to the program, which reads them by its rules for a file's table.

# A plain matrix is no table, unless it holds text, lists edges, or crosses partly the same names.
is_table <- function(network, flags) {
  format <- flags[["input_format"]]
  if (!is.null(dim(network)) && !is.null(format) && !format %in% c("edgelist", "matrix")) {
    fail("input_format is \"", format, "\"; for a table or a matrix choose edgelist or matrix")
  }
  if (!is.matrix(network)) {
    return(is.data.frame(network))
  }
  has_ends <- !is.null(flags[["source"]]) || !is.null(flags[["target"]])
  lists_edges <- if (is.null(format)) has_ends || is.character(network) else format == "edgelist"
  lists_edges || is_crosstab(network)
}

is_crosstab <- function(matrix) {
  !is.character(matrix) && any(rownames(matrix) %in% colnames(matrix)) && !setequal(rownames(matrix), colnames(matrix))
}

as_frame <- function(table) {
  if (is.matrix(table)) as.data.frame(unclass(table)) else as.data.frame(table)
}

# The program counts the rows' names among the columns, so it is given a column's heading and not its number.
with_headings <- function(flags, table) {
  headings <- names(as_frame(table))
  for (key in intersect(names(flags), c("source", "target", "weight", "layer"))) {
    if (is.numeric(flags[[key]]) && flags[[key]] %in% seq_along(headings)) flags[[key]] <- headings[flags[[key]]]
  }
  flags
}

# Returns a data frame's columns after its rows' names. A matrix in a column is as many columns.
frame_columns <- function(table) {
  columns <- as.list(table)
  if (any(vapply(columns, is.matrix, TRUE))) columns <- as.list(do.call(data.frame, c(columns, check.names = FALSE)))
  c(stats::setNames(list(attr(table, "row.names")), ""), columns)
}

# Writes a table, and returns its table of nodes. The program is first asked in which cells it finds them.
hand_over_table <- function(table, flags, project, path) {
  columns <- frame_columns(as_frame(table))
  header <- list(index = 1L, pivot = is.matrix(table) && is_crosstab(table), edges = length(columns[[1]]))
  written <- edge_columns(columns)
  write_handover(path, "frame 1", header, written)
  reading <- flags[!names(flags) %in% c("nodes", "init", "match", "missing", "missing_rows")]
  located <- from_json(call_project(project, "fit", path, c(reading, locate_nodes = TRUE), scratch = c(table = path)))
  if (length(located$missing_end) > 0L && !any(flags[["short_lines"]] %in% c("skip", "keep"))) {
    at <- located$missing_end + 1L
    fail("row ", at[2], " of the table has no node in column \"", names(columns)[at[1]], "\"; fill it in, or drop the row")
  }
  nodes <- located_nodes(located, columns)
  write_handover(path, "frame 1", c(header, list(nodes = I(nodes$stored))), written)
  nodes
}

# The program's names lack the blanks at the ends of the user's. Beside numbers, their spelling is the program's.
located_nodes <- function(located, columns) {
  given <- stored <- as.character(located$names)
  in_cell <- unlist(located$rows) >= 0L & unlist(located$columns) >= 0L
  used <- unique(unlist(located$columns)[in_cell])
  if (any(vapply(columns[used + 1L], is.numeric, TRUE))) used <- NULL
  for (column in used) {
    found <- which(in_cell & located$columns == column)
    given[found] <- as.character(columns[[column + 1L]][located$rows[found] + 1L])
  }
  if (located$first_side > 0L) {
    rows <- seq_len(located$first_side)
    given <- two_sides(given[rows], given[-rows])
    stored <- two_sides(stored[rows], stored[-rows])
  }
  list(given = as.character(given), stored = node_table(stored)$stored)
}

# Returns the columns of a vector or a data frame of nodes, after any names that its rows have as text.
node_columns <- function(value) {
  if (!is.data.frame(value)) {
    return(list(node = value))
  }
  columns <- frame_columns(value)
  if (is.character(columns[[1]])) columns else columns[-1]
}

# The program finds the column that names the nodes. Any whose values all differ is spelled as they are stored.
write_nodes <- function(value, nodes, path) {
  spelled <- lapply(node_columns(value), function(values) {
    text <- cells(values)
    at <- if (anyDuplicated(text)) NA else match(as_text(values), nodes$given)
    replace(text, !is.na(at), nodes$stored[at[!is.na(at)]])
  })
  write_handover(path, "frame 1", list(edges = length(spelled[[1]])), edge_columns(spelled))
  path
}
