# From a network to a run, and further.

fit <- function(network, ..., project = NULL, quiet = FALSE) {
  flags <- list(...)
  check_one_run(flags)
  # So set.seed() fixes a fit, as it does other random results.
  if (is.null(flags[["seed"]])) flags$seed <- sample.int(.Machine$integer.max, 1L)
  project <- new_project(if (is.null(project)) tempfile(fileext = ".blocklab") else project, quiet, temporary = is.null(project))
  before <- catalog(project)
  nodes <- scratch <- NULL
  if (is_path(network)) {
    path <- path.expand(network)
  } else {
    folder <- new_folder()
    on.exit(unlink(folder, recursive = TRUE))
    path <- file.path(folder, free_name(c(before$datasets$name, before$runs$name)))
    if (is_table(network, flags)) {
      scratch <- c(table = path)
      flags <- with_headings(flags, network)
      nodes <- hand_over_table(network, flags, project, path)
    } else {
      scratch <- c(network = path)
      nodes <- hand_over_network(network, flags, path)
    }
    if (length(nodes$stored) == 0L && is.null(flags[["nodes"]])) fail("the network has no nodes")
    nodes$further <- further_nodes(flags[["nodes"]])
  }
  result <- withCallingHandlers(
    call_project(project, "fit", path, c(flags, format = "json"), nodes, scratch = scratch),
    blocklab_interrupted = function(condition) {
      begun <- utils::tail(setdiff(catalog(project)$runs$name, before$runs$name), 1L)
      if (length(begun) > 0L) offer(utils::modifyList(get_run(project, begun), list(nodes = nodes)), condition)
    }
  )
  summary <- from_json(result)
  nodes <- with_further_nodes(nodes, unlist(c(summary$clusters$members, summary$unplaced)))
  new_run(project, summary$run, summary$dataset, nodes, flags[names(flags) %in% c("burn_in", "chain", "match", view_flags)])
}

check_one_run <- function(flags) {
  if (length(flags[["model"]]) > 1L || any(grepl(",", flags[["model"]]))) fail("fit returns one run; fit each model, and then use compare")
  for (key in intersect(names(flags), c("dry_run", "format", "output", "help", "version"))) {
    fail("fit returns a run, so it does not take ", key, "; leave that out")
  }
}

# A network that the project has already keeps its old name.
free_name <- function(taken) {
  setdiff(c("network", paste0("network", seq_along(taken) + 1L)), taken)[1]
}

resume <- function(run, ...) {
  sample_further(run, "resume", list(...))
}

extend <- function(run, ...) {
  sample_further(run, "extend", list(...))
}

sample_further <- function(run, command, flags) {
  check_run(run)
  withCallingHandlers(
    call_project(run$project, command, run$name, flags),
    blocklab_interrupted = function(condition) offer(run, condition)
  )
  invisible(run)
}

# Says how to go on with an interrupted run.
offer <- function(run, condition) {
  this <- sprintf("blocklab::get_run(%s, %s)", deparse(run$project$path), deparse(run$name))
  advice <- sprintf("\nIn R: blocklab::resume(%s)", this)
  if (run$project$temporary) {
    advice <- sprintf("%s\nR removes that file when it ends. To keep it: blocklab::save_run(%s, \"study.blocklab\")", advice, this)
  }
  stop(interruption(paste0(conditionMessage(condition), advice), run))
}
