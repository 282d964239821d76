# Graphs and matrices as networks.

as_handover <- function(network, flags) {
  if (inherits(network, "igraph")) {
    return(from_igraph(network))
  }
  if (!is.matrix(network) && !inherits(network, "Matrix")) {
    fail("the network must be an igraph graph, a matrix, a data frame of edges, or a path, not a ", class(network)[1])
  }
  if (is.null(flags[["input_format"]]) && may_list_edges(network)) {
    fail("the matrix could be a list of edges or a bipartite network; give input_format = \"edgelist\" or \"matrix\"")
  }
  from_matrix(network, isTRUE(flags[["bipartite"]]))
}

may_list_edges <- function(matrix) {
  narrow <- ncol(matrix) %in% 2:3 && nrow(matrix) != ncol(matrix) && is.null(rownames(matrix))
  narrow && is.numeric(matrix) && any(matrix[, 1:2] > 1, na.rm = TRUE)
}

vertex_names <- function(graph) {
  names_or_numbers(igraph::vertex_attr(graph, "name"), igraph::vcount(graph))
}

names_or_numbers <- function(names, count) {
  as_text(if (is.null(names)) seq_len(count) else names)
}

from_igraph <- function(graph) {
  ends <- igraph::as_edgelist(graph, names = FALSE)
  attributes <- igraph::vertex_attr(graph)
  attributes[["name"]] <- NULL
  new_handover(vertex_names(graph), ends[, 1], ends[, 2], igraph::edge_attr(graph), attributes, directed = igraph::is_directed(graph))
}

# A name on both sides gets its side, as in the program.
two_sides <- function(rows, columns) {
  c(ifelse(rows %in% columns, paste(rows, "(row)"), rows), ifelse(columns %in% rows, paste(columns, "(column)"), columns))
}

nonzero_cells <- function(matrix) {
  if (inherits(matrix, "Matrix")) {
    general <- methods::as(methods::as(methods::as(matrix, "dMatrix"), "generalMatrix"), "CsparseMatrix")
    return(Matrix::mat2triplet(general))
  }
  if (!is.numeric(matrix) && !is.logical(matrix)) fail("a matrix must hold real numbers, not values of type ", typeof(matrix))
  at <- which(is.na(matrix) | matrix != 0, arr.ind = TRUE)
  list(i = at[, 1], j = at[, 2], x = unclass(matrix)[at])
}

from_matrix <- function(matrix, bipartite) {
  cells <- nonzero_cells(matrix)
  rows <- names_or_numbers(rownames(matrix), nrow(matrix))
  columns <- names_or_numbers(colnames(matrix), ncol(matrix))
  named_twice <- !is.null(rownames(matrix)) && !is.null(colnames(matrix)) && !identical(rows, columns)
  if (bipartite || length(rows) != length(columns) || named_twice && is_two_mode(rows, columns)) {
    targets <- cells$j + length(rows)
    return(new_handover(two_sides(rows, columns), cells$i, targets, list(weight = cells$x), matrix = TRUE, rows = length(rows)))
  }
  targets <- if (named_twice) match(columns, rows)[cells$j] else cells$j
  new_handover(if (is.null(rownames(matrix))) columns else rows, cells$i, targets, list(weight = cells$x), matrix = TRUE)
}

# Tells the kind of a square matrix whose axes have different names.
is_two_mode <- function(rows, columns) {
  if (setequal(rows, columns) && !anyDuplicated(rows)) {
    return(FALSE)
  }
  if (any(rows %in% columns) || identical(make.names(rows), columns)) {
    fail("the names of the matrix's rows and columns match only in part; make them alike, or give bipartite = TRUE")
  }
  TRUE
}
