# A project's datasets and runs.

new_project <- function(path, quiet, temporary = FALSE) {
  # The path stays right when the working directory changes.
  path <- file.path(normalizePath(dirname(path), mustWork = FALSE), basename(path))
  structure(list(path = path, quiet = quiet, temporary = temporary), class = "blocklab_project")
}

# The flags go with every query.
new_run <- function(project, name, dataset, nodes = NULL, flags = list()) {
  structure(list(project = project, name = name, dataset = dataset, nodes = nodes, flags = flags), class = "blocklab_run")
}

is_run <- function(run) {
  inherits(run, "blocklab_run")
}

check_run <- function(run) {
  if (!is_run(run)) fail("this needs a run from fit or get_run, not a ", class(run)[1])
}

catalog <- function(project) {
  if (file.exists(project$path)) project_json(project, "list")
}

open_project <- function(path, quiet = FALSE) {
  project <- new_project(path, quiet)
  project_json(project, "list")
  project
}

as_project <- function(project) {
  if (is.character(project)) new_project(project, quiet = FALSE) else project
}

datasets <- function(project) {
  as.data.frame(project_json(as_project(project), "list")$datasets)
}

runs <- function(project) {
  as.data.frame(project_json(as_project(project), "list")$runs)
}

overview <- function(project, names = NULL, ...) {
  as.data.frame(from_json(call_project(as_project(project), c("query", "overview"), names, list(..., format = "json")))$runs)
}

plot_overview <- function(project, output, names = NULL, ...) {
  call_project(as_project(project), c("plot", "overview"), names, list(..., output = path.expand(output)))
  invisible(project)
}

get_run <- function(project, name) {
  project <- as_project(project)
  shown <- project_json(project, "show", name)
  if (length(shown[["runs"]]) > 0L) shown <- project_json(project, "show", utils::tail(shown$runs, 1L))
  if (is.null(shown[["dataset"]])) project_json(project, c("query", "k"), name) # the program says that the dataset has no run
  new_run(project, shown$name, shown$dataset)
}

save_run <- function(run, project) {
  check_run(run)
  project <- new_project(project, run$project$quiet)
  if (project$path == run$project$path) {
    return(invisible(run))
  }
  arrivals <- project_json(project, "merge", run$project$path)
  renamed <- arrivals$as[match(c(run$name, run$dataset), arrivals$name)]
  invisible(new_run(project, renamed[1], renamed[2], run$nodes, run$flags))
}

print.blocklab_project <- function(x, ...) {
  writeLines(call_project(x, "list")$output)
  invisible(x)
}
