# The program's answers as R objects, with the user's own names of nodes.

# These flags choose groups or a level. The queries answer about the run as a whole, and take neither.
view_flags <- c("groups", "level")
without_view <- c("groups", "hierarchy", "modes", "score", "diagnostics", "evidence", "goodness")

call_run <- function(run, command, flags, ...) {
  check_run(run)
  of_edges <- identical(command, c("query", "predict")) && is.null(flags[["attribute"]])
  keeps_view <- !of_edges && !(command[1] == "query" && command[2] %in% without_view) && !any(view_flags %in% names(flags))
  replaced <- c(names(flags), if (!keeps_view) view_flags)
  call_project(run$project, command, run$name, c(run$flags[!names(run$flags) %in% replaced], flags), run$nodes, ...)
}

query <- function(run, what, ...) {
  from_json(call_run(run, c("query", what), list(..., format = "json")))
}

from_csv <- function(result, ...) {
  utils::read.csv(text = result$output, check.names = FALSE, encoding = "UTF-8", ...)
}

partition <- function(run, ...) {
  answer <- query(run, "partition", ...)
  by_node(run$nodes, answer$clusters)
}

groups <- function(run, n = "auto", ...) {
  if (missing(run) || !is_run(run)) {
    return(for_igraph("groups", run, ...))
  }
  partition(run, groups = n, ...)
}

group_counts <- function(run, ...) {
  from_csv(call_run(run, c("query", "groups"), list(..., format = "csv")), colClasses = c(chosen = "logical"))
}

membership <- function(run, ...) {
  if (missing(run) || !is_run(run)) {
    return(for_igraph("membership", run, ...))
  }
  answer <- query(run, "membership", ...)
  if (!is.null(answer[["memberships"]])) {
    answer$memberships$node <- given_names(run$nodes, answer$memberships$node)
    return(answer$memberships)
  }
  at <- given_order(run$nodes, answer$nodes)
  probabilities <- answer$probabilities[at, , drop = FALSE]
  dimnames(probabilities) <- list(node = given_names(run$nodes, answer$nodes[at]), cluster = seq_len(ncol(probabilities)))
  probabilities
}

k <- function(run, ...) {
  vapply(query(run, "k", ...)$p_k_nonempty, as.double, 0)
}

verdict <- function(run, ...) {
  query(run, "diagnostics", ...)$verdict
}

hierarchy <- function(run, ...) {
  if (missing(run) || !is_run(run)) {
    return(for_igraph("hierarchy", run, ...))
  }
  # Simplified, the clusters would be a data frame with a column for each node, which is slow.
  answer <- jsonlite::parse_json(paste(call_run(run, c("query", "hierarchy"), list(..., format = "json"))$output, collapse = "\n"))
  levels <- do.call(cbind, lapply(answer$levels, function(level) by_node(run$nodes, level$clusters)))
  dimnames(levels) <- list(node = rownames(levels), level = seq_len(ncol(levels)))
  levels
}

named_pairs <- function(run, pairs) {
  if (length(pairs) == 0L) pairs <- data.frame(source = character(), target = character(), probability = double())
  pairs[c("source", "target")] <- lapply(pairs[c("source", "target")], given_names, nodes = run$nodes)
  pairs
}

coclustering <- function(run, ...) {
  answer <- query(run, "coclustering", ...)
  if (is.null(answer[["matrix"]])) {
    return(named_pairs(run, answer$pairs))
  }
  at <- given_order(run$nodes, answer$nodes)
  structure(answer$matrix[at, at, drop = FALSE], dimnames = rep(list(given_names(run$nodes, answer$nodes[at])), 2L))
}

predict.blocklab_run <- function(object, ...) {
  answer <- query(object, "predict", ...)
  if ("pairs" %in% names(answer)) named_pairs(object, answer$pairs) else with_unknown(unknown_values(object, answer$nodes), object, answer)
}

# Marks the nodes without an answer, if there are any. Otherwise the result stays a plain matrix.
with_unknown <- function(values, run, answer) {
  unknown <- answer$nodes[["node"]][answer$nodes[["unknown"]] %in% TRUE]
  structure(values, unknown = if (length(unknown) > 0L) given_names(run$nodes, unknown))
}

unknown_values <- function(run, entries) {
  if (length(entries) == 0L) {
    return(matrix(double(), 0L, 0L))
  }
  values <- as.matrix(if (is.null(entries[["probabilities"]])) entries[names(entries) != "node"] else entries$probabilities)
  rownames(values) <- given_names(run$nodes, entries$node)
  values[given_order(run$nodes, entries$node), , drop = FALSE]
}

layers <- function(run, ...) {
  as.data.frame(query(run, "blocks", ...)[["layers"]])
}

blocks <- function(run, ...) {
  if (missing(run) || !is_run(run)) {
    return(for_igraph("blocks", run, ...))
  }
  result <- call_run(run, c("query", "blocks"), list(..., format = "csv", raw = TRUE))
  table <- from_csv(result, colClasses = "character", na.strings = character())
  numeric <- !names(table) %in% c("layer", "parameter")
  table[numeric] <- utils::type.convert(table[numeric], as.is = TRUE)
  # The rows without a second cluster hold the clusters' sizes.
  table[!is.na(table$to), ]
}

changes <- function(run, ...) {
  result <- call_run(run, c("query", "changes"), list(..., format = "csv", raw = TRUE))
  table <- from_csv(result, colClasses = rep(c("character", "integer", "double"), each = 2L), na.strings = character())
  table$node <- given_names(run$nodes, table$node)
  table
}

layer_changes <- function(run, ...) {
  query(run, "changes", ...)$layers
}

by_layer <- function(run, ...) {
  answer <- query(run, "partition", ...)
  if (is.null(answer[["by_layer"]])) fail("by_layer is for all the layers of a run with model = \"communities\" and dynamic = TRUE")
  stored <- names(answer$clusters)[given_order(run$nodes, names(answer$clusters))]
  columns <- lapply(answer$by_layer, function(clusters) as.integer(unlist(clusters, use.names = FALSE))[match(stored, names(clusters))])
  matrix(unlist(columns, use.names = FALSE), length(stored), dimnames = list(node = given_names(run$nodes, stored), layer = names(columns)))
}

modes <- function(run, ...) {
  from_csv(call_run(run, c("query", "modes"), list(..., format = "csv")), na.strings = "")
}

cluster_attributes <- function(run, ...) {
  as.data.frame(query(run, "attributes", ...)$attributes)
}

score <- function(run, partition = NULL, ...) {
  query(run, "score", partition = partition, ...)
}

evidence <- function(run, ...) {
  query(run, "evidence", ...)
}

goodness <- function(run, ...) {
  as.data.frame(query(run, "goodness", ...)$statistics)
}

beyond_degrees <- function(run, ...) {
  answer <- query(run, "summary", ...)$beyond_degrees
  if (is.null(answer)) NA else answer
}

diagnostics <- function(run, ...) {
  query(run, "diagnostics", ...)
}

compare <- function(run, ...) {
  if (missing(run) || !is_run(run)) {
    return(for_igraph("compare", run, ...))
  }
  from_json(call_together(c("query", "compare"), list(run, ..., format = "json")))$comparisons
}

# Calls a command on the runs among some arguments, which it brings into one project if need be. The rest are flags.
call_together <- function(command, given, ...) {
  runs <- Filter(is_run, given[!names(given) %in% "match"])
  flags <- given[names(given) %in% "match" | !vapply(given, is_run, TRUE)]
  if (length(unique(lapply(runs, function(run) run$project$path))) > 1L) {
    folder <- new_folder()
    on.exit(unlink(folder, recursive = TRUE))
    runs <- lapply(runs, save_run, file.path(folder, "project.blocklab"))
  }
  call_project(runs[[1]]$project, command, vapply(runs, `[[`, "", "name"), flags, runs[[1]]$nodes, ...)
}

as_draws_of_run <- function(x, ...) {
  posterior::as_draws_df(from_csv(call_run(x, c("export", "trace"), list(...))))
}

samples <- function(run, ...) {
  table <- from_csv(call_run(run, c("export", "samples"), list(..., raw = TRUE)))
  labels <- as.matrix(table[startsWith(names(table), "z[")])
  stored <- substring(colnames(labels), nchar("z[") + 1L, nchar(colnames(labels)) - 1L)
  at <- given_order(run$nodes, stored)
  structure(labels[, at, drop = FALSE], dimnames = list(NULL, given_names(run$nodes, stored[at])))
}

annotate_graph <- function(run, graph) {
  answer <- query(run, "membership", sparse = TRUE)
  at <- match(node_table(vertex_names(graph))$stored, answer$nodes)
  if (all(is.na(at))) fail("the graph has none of the nodes of run \"", run$name, "\", such as \"", answer$nodes[1], "\"")
  graph <- igraph::set_vertex_attr(graph, "cluster", value = cluster_numbers(answer$clusters)[at])
  igraph::set_vertex_attr(graph, "certainty", value = as.double(answer$certainty[at]))
}
