# A network on its way to the program. The Go package importers/internal/handover describes the file.

# Here sources and targets count from 1.
new_handover <- function(nodes, sources, targets, columns, attributes = list(), directed = NULL, matrix = FALSE, rows = 0L) {
  list(
    nodes = nodes, sources = sources, targets = targets, columns = columns, attributes = attributes,
    directed = directed, matrix = matrix, rows = rows
  )
}

cells <- function(values) {
  text <- as_text(values)
  text[is.na(values)] <- ""
  text
}

edge_column <- function(name, values) {
  if (inherits(values, "difftime")) values <- as.numeric(values, units = "secs")
  # A float lacks the last digits of bit64's integers.
  if ((is.numeric(values) || is.logical(values)) && !inherits(values, "integer64")) {
    return(list(name = name, values = as.double(values)))
  }
  levels <- unique(values)
  # as.character leaves out the time at midnight, and the zone.
  text <- if (inherits(values, "POSIXct")) format(levels, "%Y-%m-%dT%H:%M:%S%z") else as.character(levels)
  list(name = name, levels = I(text), values = match(values, levels) - 1L)
}

edge_columns <- function(columns) {
  unname(Map(edge_column, names(columns), columns))
}

write_handover <- function(path, kind, header, columns, ends = list()) {
  header$columns <- lapply(columns, function(column) column[names(column) != "values"])
  file <- file(path, "wb")
  on.exit(close(file))
  writeLines(c(paste("blocklab handover", kind), jsonlite::toJSON(header, auto_unbox = TRUE, null = "null")), file, useBytes = TRUE)
  for (positions in ends) writeBin(as.integer(positions) - 1L, file, endian = "little")
  for (column in columns) writeBin(column$values, file, endian = "little")
}

# Writes a graph or a matrix, and returns its table of nodes.
hand_over_network <- function(object, flags, path) {
  network <- as_handover(object, flags)
  nodes <- node_table(network$nodes)
  attribute <- function(name, values) list(name = name, values = I(cells(values)))
  header <- list(
    nodes = I(nodes$stored), rows = network$rows, directed = network$directed, matrix = network$matrix,
    attributes = unname(Map(attribute, names(network$attributes), network$attributes)), edges = length(network$sources)
  )
  write_handover(path, "1", header, edge_columns(network$columns), list(network$sources, network$targets))
  nodes
}
