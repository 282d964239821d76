# New nodes, and an earlier network's clusters.

# The program reads further edges with those of these flags that it imported a dataset with.
inherited_flags <- c("source", "target", "weight", "layer")

assign_nodes <- function(run, edges, ...) {
  check_run(run)
  flags <- list(...)
  nodes <- scratch <- NULL
  if (is_path(edges)) {
    path <- path.expand(edges)
  } else {
    folder <- new_folder()
    on.exit(unlink(folder, recursive = TRUE))
    path <- file.path(folder, "edges")
    if (is_table(edges, flags)) {
      scratch <- c(table = path)
      flags <- with_headings(flags, edges)
    } else {
      scratch <- c(network = path)
    }
    nodes <- hand_over_further(run, edges, flags, path)
  }
  answer <- from_json(call_run(run, c("query", "assign"), c(flags, edges = path, format = "json"), scratch = scratch))
  assigned(answer$nodes, nodes)
}

# Writes further edges of a run's dataset, read as the program will read them, and returns their table of nodes.
hand_over_further <- function(run, edges, flags, path) {
  shown <- project_json(run$project, "show", run$dataset)
  if (isTRUE(shown[["rows"]] > 0L)) flags$bipartite <- TRUE
  if (!is_table(edges, flags)) {
    return(hand_over_network(edges, flags, path))
  }
  words <- as.character(shown$origin$flags)
  at <- which(words %in% paste0("--", setdiff(inherited_flags, names(flags))))
  inherited <- stats::setNames(as.list(words[at + 1L]), substring(words[at], 3L))
  tryCatch(
    hand_over_table(edges, c(flags, inherited), run$project, path),
    blocklab_input_error = function(error) hand_over_table(edges, flags, run$project, path)
  )
}

assigned <- function(entries, nodes) {
  if (length(entries) == 0L) {
    return(data.frame(node = character(), cluster = integer(), probability = double()))
  }
  chances <- entries$probabilities
  chances <- chances[c(sort(as.integer(setdiff(names(chances), "new"))), "new")]
  # Of very many clusters, the program lists only those that a node may be in.
  chances[is.na(chances)] <- 0
  table <- data.frame(
    node = given_names(nodes, entries$node), cluster = as.integer(entries$cluster), probability = as.double(entries$probability),
    stats::setNames(lapply(chances, as.double), paste0("p_", names(chances)))
  )
  data.frame(table[given_order(nodes, entries$node), ], row.names = NULL)
}

cross_table <- function(run, other, ...) {
  first <- partition(run, ...)
  second <- partition(other, ...)
  shared <- intersect(names(first), names(second))
  table(from = first[shared], to = second[shared])
}

# Puts a run's clusters in its place: all levels for a start, and otherwise the groups or level that the flags ask for.
with_earlier_clusters <- function(flags) {
  if (is_run(flags[["init"]])) flags$init <- hierarchy(flags$init)
  if (is_run(flags[["match"]])) flags$match <- do.call(partition, c(list(flags$match), flags[names(flags) %in% view_flags]))
  flags
}

# Takes the clusters of an earlier network, whose nodes may have gone since.
write_earlier <- function(value, nodes) {
  gone <- setdiff(rownames(as.matrix(if (is.data.frame(value)) value else unclass(value))), nodes$given)
  if (!is.null(nodes)) nodes$further <- c(nodes$further, gone)
  write_clusters(value, nodes)
}
