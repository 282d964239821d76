# The smaller clique gains the nodes x, y and z, and the larger loses a, so their numbers would swap.
grown <- function() {
  own <- stats::setNames(c(rep_len(1:2, 13L), 2L, 2L, 2L), c(letters[1:13], "x", "y", "z"))[-1]
  outer(own, own, "==") - diag(length(own))
}

test_that("new nodes are placed from a graph, a matrix or a data frame", {
  run <- quick_fit(cliques(letters[1:13]))
  for (edges in list(grown(), graph_of(grown()), igraph::as_data_frame(graph_of(grown())))) {
    placed <- assign_nodes(run, edges)
    expect_identical(placed[c("node", "cluster")], data.frame(node = c("x", "y", "z"), cluster = 2L))
    expect_equal(placed$p_1 + placed$p_2 + placed$p_new, rep(1, 3L))
  }
  expect_identical(assign_nodes(run, grown(), groups = 1)$cluster, rep(1L, 3L))
  expect_identical(nrow(assign_nodes(run, cliques(letters[1:13]))), 0L)
})

test_that("a refit starts from an earlier run and keeps its numbers", {
  old <- quick_fit(cliques(letters[1:13]))
  expect_identical(partition(quick_fit(grown()))[["b"]], 1L)
  for (earlier in list(old, partition(old))) {
    new <- quick_fit(igraph::as_data_frame(graph_of(grown())), init = earlier, match = earlier)
    expect_identical(unname(partition(new)[c("c", "b", "x")]), c(1L, 2L, 2L))
    expect_identical(c(cross_table(old, new)), c(6L, 0L, 0L, 6L))
  }
  path <- tempfile(fileext = ".svg")
  plot(old, "flow", output = path, later = new)
  expect_match(paste(readLines(path), collapse = ""), ">2 (9)<", fixed = TRUE)
  expect_identical(compare(old, new, match = old)$shared_nodes, 12L)
})

test_that("predicted labels come with their accuracy", {
  known <- data.frame(node = letters[1:13], club = c(NA, NA, c("odd", "even")[clusters[-(1:2)]]))
  answer <- query(quick_fit(cliques(letters[1:13]), nodes = known), "predict", attribute = "club")
  expect_equal(answer$cross_validation$accuracy, 1)
})
