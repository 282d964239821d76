test_that("the program's errors, warnings and notes are conditions", {
  expect_error(quick_fit(cliques(), sweps = 3), "did you mean --sweeps", class = "blocklab_input_error")
  expect_error(quick_fit(cliques(), 3), "needs the name of a flag")
  expect_warning(fit(cliques(), model = "bernoulli", shape = 2, sweeps = 500, quiet = TRUE), "--shape", class = "blocklab_warning")
  expect_match(capture_messages(quick_fit(cliques(), quiet = FALSE)), "2 components", all = FALSE)
  expect_silent(quick_fit(cliques()))
  path <- tempfile()
  writeLines(rep("no project", 1000), path)
  expect_error(open_project(path), class = "blocklab_damaged_error")
})

test_that("a missing program comes with advice", {
  before <- as.list(Sys.getenv(c("BLOCKLAB_BINARY", "PATH")))
  on.exit(do.call(Sys.setenv, before))
  Sys.setenv(BLOCKLAB_BINARY = "", PATH = tempdir())
  expect_error(fit(cliques()), "go install", class = "blocklab_error")
})

test_that("Ctrl-C saves the work in R's temporary folder, and says how to keep it", {
  skip_on_os("windows")
  quick_fit(cliques())
  # The first line of progress comes after a few seconds of sampling.
  press <- function(message) if (grepl("^ *[0-9]+% ", conditionMessage(message))) tools::pskill(Sys.getpid(), tools::SIGINT)
  stopped <- tryCatch(
    suppressMessages(withCallingHandlers(fit(cliques(), model = "bernoulli", time = 60, thin = 100, threads = 1), message = press)),
    blocklab_interrupted = identity
  )
  expect_match(conditionMessage(stopped), "is saved with")
  expect_match(conditionMessage(stopped), "save_run")
  expect_true(startsWith(stopped$run$project$path, normalizePath(tempdir())))
  expect_identical(runs(stopped$run$project)$status, "interrupted")
  expect_identical(unname(partition(stopped$run)), clusters)
})
