test_that("results have the user's own names", {
  awkward <- c("NA", "", " a", "a", "007", "7", "7.0", "=1+1", "#x", "say \"hi\", all", "line\nbreak", "\u00e9\u001b[0m", "\u4e2d")
  run <- quick_fit(graph_of(cliques(awkward)))
  expect_identical(partition(run), stats::setNames(clusters, awkward))
  expect_identical(rownames(membership(run)), awkward)
  expect_identical(colnames(samples(run)), awkward)
  expect_identical(rownames(hierarchy(run)), awkward)
  expect_identical(predict(run, pairs = cbind(awkward[-1], awkward[-13]))$source, awkward[-1])
  expect_setequal(coclustering(run, node = "", top = 5)$target, awkward[c(4, 6, 8, 10, 12)])
  expect_equal(score(run, rev(partition(run)))$ari_to_estimate, 1)
  expect_equal(score(run, factor(clusters))$ari_to_estimate, 1)
})

test_that("vertices may share a name", {
  graph <- igraph::set_vertex_attr(graph_of(cliques()), "name", value = rep("x", 13))
  run <- quick_fit(graph)
  expect_identical(partition(run), stats::setNames(clusters, rep("x", 13)))
  expect_identical(igraph::V(annotate_graph(run, graph))$cluster, clusters)
})

test_that("isolated nodes and attributes go along", {
  graph <- igraph::add_vertices(igraph::set_vertex_attr(graph_of(cliques()), "label", value = clusters), 1)
  run <- quick_fit(graph)
  expect_named(partition(run), as.character(1:14))
  expect_equal(query(run, "partition", truth_attribute = "label")$ari, 1)
})

test_that("the type says whether a network is directed", {
  shape <- function(...) unlist(dataset_of(quick_fit(...))[c("directed", "edges")], use.names = FALSE)
  expect_equal(shape(graph_of(cliques())), c(FALSE, 36))
  expect_equal(shape(graph_of(cliques(), "directed")), c(TRUE, 72))
  expect_equal(shape(graph_of(cliques(), "directed"), directed = FALSE), c(FALSE, 36))
  expect_equal(shape(igraph::make_ring(6, directed = TRUE)), c(TRUE, 6))
  expect_equal(shape(cliques()), c(FALSE, 36))
  expect_equal(shape(cliques() * upper.tri(cliques())), c(FALSE, 36))
  expect_equal(shape(cliques() * upper.tri(cliques()), directed = TRUE), c(TRUE, 36))
  expect_equal(shape(Matrix::Matrix(cliques(), sparse = TRUE)), c(FALSE, 36))
})

test_that("every kind of matrix and table gives the same clusters", {
  named <- cliques(letters[1:13])
  edges <- igraph::as_edgelist(graph_of(named))
  kinds <- list(
    named, named > 0, named[, 13:1], as.data.frame(named), as.table(named), Matrix::Matrix(named > 0, sparse = TRUE),
    edges, data.frame(note = "x", to = factor(edges[, 1]), from = edges[, 2])
  )
  for (network in kinds) expect_identical(partition(quick_fit(network))[letters[1:13]], stats::setNames(clusters, letters[1:13]))
})

test_that("a table has weights, unobserved pairs and a table of nodes", {
  edges <- data.frame(from = c(1e5, 2, 3), to = c(2L, 3L, 100000L), weight = c(2.5, 4, NA))
  run <- quick_fit(edges, nodes = data.frame(id = c(9, 2), kind = c("a", "b")))
  expect_named(partition(run), c("100000", "2", "3", "9"))
  expect_true(dataset_of(run)$weighted)
  expect_setequal(unlist(predict(run)[c("source", "target")]), c("3", "100000"))
  expect_false(dataset_of(quick_fit(edges, weight = NA))$weighted)
})

test_that("a network may be bipartite", {
  run <- quick_fit(kronecker(diag(2), matrix(1, 5, 4)))
  expect_identical(names(partition(run))[c(1, 10, 11)], c("1 (row)", "10", "1 (column)"))
  run <- quick_fit(igraph::make_bipartite_graph(c(TRUE, FALSE, TRUE, FALSE), c(1, 2, 2, 3, 3, 4)))
  expect_true(dataset_of(run)$bipartite)
  expect_named(partition(run), as.character(1:4))
})

test_that("a table of counts is a matrix, and a matrix of edges must be declared", {
  counts <- as.data.frame.matrix(table(c("a", "a", "b", "b", "c", "d"), c("x", "y", "z", "x", "y", "z")))
  expect_equal(as.list(dataset_of(quick_fit(counts))[c("nodes", "edges", "bipartite")]), list(nodes = 7, edges = 6, bipartite = TRUE))
  edges <- igraph::as_edgelist(graph_of(cliques()))
  expect_error(quick_fit(edges), "input_format", class = "blocklab_input_error")
  expect_identical(unname(partition(quick_fit(edges, input_format = "edgelist"))[as.character(1:13)]), clusters)
})

test_that("a file is read by the program", {
  path <- file.path(tempdir(), "friends.csv")
  utils::write.csv(cliques(letters[1:13]), path)
  run <- quick_fit(path, nodes = data.frame(name = letters[1:13], group = clusters))
  expect_identical(run$name, "friends-1")
  expect_identical(partition(run), stats::setNames(clusters, letters[1:13]))
  expect_equal(score(run, partition_attribute = "group")$ari_to_estimate, 1)
})

test_that("bad networks are refused", {
  refused <- function(network, words) expect_error(quick_fit(network), words, class = "blocklab_input_error")
  refused(list(), "must be an igraph graph")
  refused(igraph::make_empty_graph(), "no nodes")
  refused(data.frame(a = 1:2, b = c(2, NA)), "row 2 of the table has no node in column \"b\"")
  refused(matrix(c(0, Inf, 1, 0), 2), "^the edge from \"2\" to \"1\": its value is infinite")
  refused(matrix(1, 2, 2, dimnames = list(1:2, c("X1", "X2"))), "match only in part")
})
