test_that("goodness has the statistics that igraph finds", {
  graph <- igraph::make_graph("Zachary")
  table <- suppressWarnings(goodness(quick_fit(graph), draws = 20, seed = 1), classes = "blocklab_warning")
  observed <- stats::setNames(table$observed, table$name)
  expect_equal(observed[["transitivity"]], igraph::transitivity(graph))
  expect_equal(observed[["degree_assortativity"]], igraph::assortativity_degree(graph))
})

test_that("an overview has a row for each dataset", {
  path <- tempfile(fileext = ".blocklab")
  run <- quick_fit(cliques(), name = "cliques", project = path)
  quick_fit(igraph::make_star(21, mode = "undirected"), name = "star", project = path)
  expect_true(suppressWarnings(beyond_degrees(run), classes = "blocklab_warning"))
  rows <- as.list(overview(path)[c("dataset", "beyond_degrees")])
  expect_equal(rows, list(dataset = c("cliques", "star"), beyond_degrees = c(TRUE, FALSE)))
  expect_identical(overview(path, "star")$run, "star-1")

  picture <- tempfile(fileext = ".svg")
  plot_overview(open_project(path, quiet = TRUE), picture)
  expect_match(readLines(picture, warn = FALSE), "star-1", all = FALSE)
})
