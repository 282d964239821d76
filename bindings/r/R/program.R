# Finding the program, and calling it.

# R notices Ctrl-C at least this often.
poll_milliseconds <- 200L

fail <- function(..., class = "blocklab_input_error") {
  stop(errorCondition(paste0(...), class = c(class, "blocklab_error")))
}

find_program <- function() {
  named <- Sys.getenv("BLOCKLAB_BINARY")
  found <- unname(Sys.which(if (nzchar(named)) path.expand(named) else "blocklab"))
  if (nzchar(found)) {
    return(found)
  }
  if (nzchar(named)) {
    fail("BLOCKLAB_BINARY is \"", named, "\", which is no program; correct it, or unset it", class = NULL)
  }
  fail(
    "the program blocklab was not found. Download it from https://github.com/blocklab-sbm/blocklab/releases, or run\n",
    "  go install github.com/blocklab-sbm/blocklab/cmd/blocklab@latest\n",
    "Then put it on the PATH, or name it with Sys.setenv(BLOCKLAB_BINARY = \"/path/to/blocklab\").",
    class = NULL
  )
}

# Runs the program, and returns its output and its warnings. Notes and progress become messages at once.
call_program <- function(arguments, quiet, scratch = NULL) {
  output <- tempfile()
  on.exit(unlink(output))
  process <- processx::process$new(
    find_program(), arguments,
    stdin = "|", stdout = output, stderr = "|", encoding = "UTF-8",
    env = c("current", BLOCKLAB_STOP_AT_EOF = "1", TMPDIR = tempdir())
  )
  # R may leave early, as on an error in a handler.
  on.exit(stop_program(process), add = TRUE, after = FALSE)
  on.exit(process$wait(), add = TRUE)
  console <- follow(process, quiet, scratch)
  reason <- paste(with_prefix(console$lines, "blocklab: "), collapse = "\n")
  status <- process$get_exit_status()
  if (console$interrupted || status == 130L) {
    stop(interruption(if (nzchar(reason)) reason else "interrupted"))
  }
  if (status != 0L) {
    kind <- switch(as.character(status), "2" = "blocklab_input_error", "3" = "blocklab_busy_error", "4" = "blocklab_damaged_error")
    fail(if (nzchar(reason)) reason else paste("the program ended with status", status), class = kind)
  }
  list(output = readLines(output, encoding = "UTF-8", warn = FALSE), warnings = with_prefix(console$lines, "warning: "))
}

# Has the program save its work and end.
stop_program <- function(process) {
  close(process$get_input_connection())
}

# Reads the program's standard error until it has ended, and passes Ctrl-C on.
follow <- function(process, quiet, scratch) {
  lines <- character()
  interrupted <- FALSE
  pass_on <- function(condition) {
    if (interrupted) process$kill(close_connections = FALSE) # the user will not wait for the save
    stop_program(process)
    interrupted <<- TRUE
    tryInvokeRestart("resume")
  }
  withCallingHandlers(interrupt = pass_on, {
    while (process$is_incomplete_error()) {
      process$poll_io(poll_milliseconds)
      fresh <- without_scratch(process$read_error_lines(), scratch)
      lines <- c(lines, fresh)
      for (line in fresh[!quiet & !grepl("^(warning|blocklab): ", fresh)]) message(line)
    }
    process$wait()
  })
  list(lines = lines, interrupted = interrupted)
}

# Leaves out the temporary files, which the user never saw: a picture, a network, a table, and a folder of other objects.
without_scratch <- function(lines, scratch) {
  for (kind in names(scratch)) {
    path <- scratch[[kind]]
    lines <- switch(kind,
      picture = sub(paste0("Wrote ", path, ". "), "", lines, fixed = TRUE),
      network = sub(paste0(path, ": line "), "edge ", lines, fixed = TRUE),
      table = as_rows(lines, path),
      folder = gsub(paste0(path, "/"), "", as_rows(lines, file.path(path, "nodes")), fixed = TRUE)
    )
    lines <- sub(paste0(path, ": "), "", lines, fixed = TRUE)
  }
  sub("read as handover; ", "", lines, fixed = TRUE)
}

# The program counts a table's header as its first line.
as_rows <- function(lines, table) {
  placed <- grepl(paste0(table, ": line "), lines, fixed = TRUE)
  faults <- sub(paste0(table, ": line 1: "), paste0(table, ": "), lines[placed], fixed = TRUE)
  found <- gregexpr(paste0("(\\Q", table, "\\E:| on) \\Kline [0-9]+"), faults, perl = TRUE)
  regmatches(faults, found) <- lapply(regmatches(faults, found), function(line) sprintf("row %d", as.integer(sub("line ", "", line)) - 1L))
  replace(lines, placed, faults)
}

with_prefix <- function(lines, prefix) {
  substring(lines[startsWith(lines, prefix)], nchar(prefix) + 1L)
}

# It is no error, so that try() in a loop does not swallow Ctrl-C.
interruption <- function(message, run = NULL) {
  structure(list(message = message, call = NULL, run = run), class = c("blocklab_interrupted", "interrupt", "condition"))
}

raise_warnings <- function(messages) {
  messages <- paste0(messages, ifelse(grepl("blocklab extend |and unsettled", messages), " (In R, extend(run) samples further.)", ""))
  for (message in messages) warning(warningCondition(message, class = "blocklab_warning"))
}

# Runs a command on a project. With remarks = FALSE the caller deals with the warnings.
call_project <- function(project, command, arguments = NULL, flags = list(), nodes = NULL, remarks = TRUE, scratch = NULL) {
  folder <- new_folder()
  on.exit(unlink(folder, recursive = TRUE))
  spelled <- spell_flags(c(flags, project = project$path), nodes, folder)
  result <- call_program(c(command, spelled, "--", arguments), project$quiet, c(scratch, folder = folder))
  if (remarks) raise_warnings(result$warnings)
  result
}

new_folder <- function() {
  folder <- tempfile("blocklab-")
  dir.create(folder)
  folder
}

# jsonlite takes these words for missing values and numbers, unless other text stands beside them.
from_json <- function(result) {
  json <- paste(result$output, collapse = "\n")
  marked <- gsub("([[:,]\\s*)\"(NA|NaN|-?Inf)\"(?=\\s*[],}])", "\\1\"\\2\\\\u0001\"", json, perl = TRUE)
  parsed <- jsonlite::parse_json(marked, simplifyVector = TRUE)
  if (identical(marked, json)) parsed else unmarked(parsed)
}

unmarked <- function(value) {
  if (is.list(value)) value[] <- lapply(value, unmarked)
  if (is.character(value)) value[] <- sub("^(NA|NaN|-?Inf)\001$", "\\1", value)
  value
}

project_json <- function(project, command, arguments = NULL) {
  project$quiet <- TRUE
  from_json(call_project(project, command, arguments, list(format = "json")))
}
