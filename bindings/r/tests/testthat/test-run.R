test_that("every query answers, under a flat and a nested model", {
  for (model in c("auto", "nested")) suppressWarnings(classes = "blocklab_warning", {
    run <- quick_fit(igraph::make_graph("Zachary"), model = model)
    expect_identical(hierarchy(run)[, 1], partition(run))
    expect_equal(unname(rowSums(membership(run))), rep(1, 34))
    expect_equal(sum(membership(run, sparse = TRUE)$probability), 34)
    expect_equal(coclustering(run)["1", "34"], mean(samples(run)[, "1"] == samples(run)[, "34"]))
    expect_equal(sum(blocks(run)$edges), 78)
    expect_identical(modes(run)$mode[1], 1L)
    expect_identical(nrow(predict(run, top = 3)), 3L)
    expect_identical(nrow(predict(run, pairs = cbind(1, 2))), 1L)
    expect_type(evidence(run)$method, "character")
    expect_identical(verdict(run), summary(run)$verdict)
    expect_identical(diagnostics(run, burn_in = 60)$draws, 80L)

    draws <- posterior::as_draws_df(run)
    expect_identical(c(posterior::nchains(draws), posterior::niterations(draws)), c(2L, 100L))
    expect_equal(k(run), c(table(draws$k_nonempty)) / 200)
  })
})

test_that("attributes are set against the clusters", {
  run <- quick_fit(igraph::set_vertex_attr(graph_of(cliques()), "team", value = letters[clusters]))
  expect_equal(as.list(cluster_attributes(run)[c("name", "purity")]), list(name = "team", purity = 1))
})

test_that("a run prints and plots", {
  run <- quick_fit(cliques())
  expect_output(print(run), "has 2 clusters")
  expect_output(print(summary(run)), "13 nodes, 36 edges")
  expect_output(print(run$project), "network-1")

  path <- tempfile(fileext = ".pdf")
  grDevices::pdf(path, compress = FALSE)
  plot(run)
  grDevices::dev.off()
  expect_match(readLines(path, warn = FALSE), "/Subtype /Image", all = FALSE, useBytes = TRUE)

  path <- tempfile(fileext = ".svg")
  plot(run, "k", output = path)
  expect_match(readLines(path), "<svg", all = FALSE)
})

test_that("a project keeps its runs", {
  path <- tempfile()
  first <- quick_fit(cliques(), project = path)
  quick_fit(cliques(), project = path, model = "poisson")
  save_run(quick_fit(cliques(letters[1:13]), name = "letters"), path)
  quick_fit(igraph::make_ring(5), project = path)
  project <- open_project(path, quiet = TRUE)
  expect_identical(runs(project)$name, c("network-1", "network-2", "letters-1", "network2-1"))
  expect_identical(get_run(project, "network")$name, "network-2")
  expect_identical(partition(get_run(path, "network-1")), partition(first))
  expect_identical(diagnostics(extend(first, sweeps = 50))$draws, 300L)
})

test_that("runs of different projects compare", {
  a <- quick_fit(cliques())
  b <- quick_fit(cliques(), model = "poisson")
  expect_equal(compare(a, b)$log_evidence_difference, evidence(a)$log_evidence - evidence(b)$log_evidence)
})

test_that("igraph's functions of the same names still work", {
  found <- igraph::cluster_walktrap(graph_of(cliques()))
  expect_identical(membership(found), igraph::membership(found))
  expect_equal(compare(found, clusters, method = "adjusted.rand"), 1)
})

test_that("igraph may be attached before or after", {
  expect_setequal(intersect(getNamespaceExports("blocklab"), getNamespaceExports("igraph")), blocklab:::shared_with_igraph)
  quick_fit(cliques())
  use <- "
    graph <- make_graph('Zachary')
    run <- suppressWarnings(fit(graph, sweeps = 20, model = 'bernoulli', quiet = TRUE))
    cat(nrow(membership(run)), sum(blocks(run)$edges), length(membership(communities = cluster_walktrap(graph))))"
  for (order in c("library(blocklab); library(igraph)", "library(igraph); library(blocklab)")) {
    libraries <- paste(.libPaths(), collapse = .Platform$path.sep)
    result <- processx::run(file.path(R.home("bin"), "Rscript"), c("-e", order, "-e", use), env = c("current", R_LIBS = libraries))
    expect_identical(result$stdout, "34 78 34")
  }
})

test_that("set.seed fixes a fit", {
  quick_fit(cliques())
  draws <- function(seed) {
    set.seed(seed)
    samples(suppressWarnings(fit(igraph::make_graph("Zachary"), model = "bernoulli", sweeps = 20, quiet = TRUE)))
  }
  expect_identical(draws(1), draws(1))
  expect_false(identical(draws(1), draws(2)))
})

test_that("groups come in one call, and a fit keeps those that it was asked for", {
  suppressWarnings(classes = "blocklab_warning", {
    clique <- rep(1:6, each = 8L)
    graph <- graph_of(outer(clique, clique, "==") - diag(48L))
    run <- quick_fit(graph)
    expect_length(unique(partition(run)), 6L)
    expect_length(unique(groups(run, 3)), 3L)
    counts <- group_counts(run)
    expect_length(unique(groups(run)), counts$k[counts$chosen])
    grouped <- quick_fit(graph, groups = 3)
    expect_identical(partition(grouped), groups(run, 3))
    expect_identical(verdict(grouped), verdict(run))
  })
})
