drawn <- function(run, ...) {
  path <- tempfile(fileext = ".svg")
  suppressWarnings(plot(run, output = path, ...)) # so short a run has not converged
  readLines(path)
}

test_that("positions are a matrix or a data frame", {
  run <- quick_fit(cliques())
  nodes <- names(partition(run))
  points <- cbind(0:12 %% 4, (0:12)^2 / 20)
  picture <- drawn(run, positions = points)
  expect_false(identical(picture, drawn(run)))
  expect_identical(drawn(run, positions = data.frame(y = points[, 2], x = points[, 1], row.names = nodes)[13:1, ]), picture)
  expect_identical(drawn(run, positions = data.frame(who = rev(nodes), x = rev(points[, 1]), y = rev(points[, 2]))), picture)
  expect_error(drawn(run, positions = points[-1, ]), "a row for each node")
})

test_that("a list names the rows of a matrix, even one without an edge", {
  cells <- paste("cell", 14:1)
  run <- quick_fit(rbind(0, cbind(0, unname(cliques()))), nodes = cells, model = "communities")
  expect_identical(names(suppressWarnings(partition(run))), cells)
  points <- cbind(0:13 %% 4, (0:13)^2 / 20)
  expect_identical(drawn(run, positions = points), drawn(run, positions = data.frame(x = points[, 1], y = points[, 2], row.names = cells)))
})

test_that("clusters take names, and a project reports into a folder", {
  run <- quick_fit(cliques())
  picture <- drawn(run, cluster_names = c(NA, "Odd, mostly"))
  expect_match(picture, ">2 Odd, mostly (6)<", fixed = TRUE, all = FALSE)
  expect_identical(drawn(run, cluster_names = c("2" = "Odd, mostly")), picture)

  folder <- tempfile()
  report(run$project, folder)
  expect_setequal(list.files(folder), c("index.html", paste0(run$name, ".html")))
})
