people <- paste0("p", 1:13)
pairs <- igraph::as_edgelist(graph_of(cliques()))
edges <- data.frame(a = pairs[, 1], b = pairs[, 2])
named <- data.frame(a = people[edges$a], b = people[edges$b])

test_that("ordinary tables give the network", {
  cases <- list(
    list(data.frame(id = people, cliques(people), row.names = NULL), people),
    list(as.data.frame(cliques()), 1:13),
    list(data.frame(cliques(101:113), row.names = 101:113), 101:113),
    list(as.data.frame(table(a = factor(edges$a, 1:13), b = factor(edges$b, 1:13))), 1:13),
    list(table(named), people),
    list(do.call(rbind, split(edges, c("w1", "w2"))), 1:13),
    list(edges[36:1, ], 1:13),
    list(data.frame(sent = as.Date("2024-01-01") + 1:36, named), people),
    list(data.frame(a = factor(edges$a * 1e5), b = factor(edges$b * 1e5)), 1:13 * 1e5),
    list(data.frame(X = 1:36, edges), 1:13),
    list(stats::aggregate(cbind(n = rep(1, 36)) ~ a + b, named, sum), people),
    list(data.frame(a = factor(edges$a * 1e5), b = edges$b * 1e5), sprintf("%.0f", 1:13 * 1e5))
  )
  for (case in cases) {
    run <- quick_fit(case[[1]])
    nodes <- as.character(case[[2]])
    expect_identical(partition(run)[nodes], stats::setNames(clusters, nodes))
    expect_equal(as.list(dataset_of(run)[c("nodes", "edges", "directed")]), list(nodes = 13, edges = 36, directed = FALSE))
  }
})

test_that("columns are counted without the rows' names, and faults name their rows", {
  table <- data.frame(w = c("2", "x"), a = 1:2, b = 2:3, row.names = c("first", "second"))
  expect_named(partition(quick_fit(table, source = 3, target = 2, weight = NA)), c("2", "3", "1"))
  expect_error(quick_fit(table, source = 2, target = 3, weight = 1), "^row 2: the value \"x\"", class = "blocklab_input_error")
})

test_that("each node gets its own attributes", {
  teams <- data.frame(id = 13:1, name = people, team = letters[clusters])[c(2:13, 1), ]
  for (nodes in list(teams, data.frame(team = teams$team, row.names = teams$name))) {
    expect_equal(query(quick_fit(named, nodes = nodes), "partition", truth_attribute = "team")$ari, 1)
  }
  expect_error(quick_fit(named, nodes = toupper(people)), "^nodes: .*\"P1\" is nearest to \"p1\"", class = "blocklab_input_error")
  expect_identical(partition(quick_fit(cliques(), nodes = people)), stats::setNames(clusters, people))
})

test_that("a node called NA is no missing value", {
  nodes <- c("NA", "Inf", people[-(1:2)])
  run <- quick_fit(data.frame(from = nodes[edges$a], to = nodes[edges$b]))
  expect_identical(partition(run)[nodes], stats::setNames(clusters, nodes))
  expect_identical(unique(coclustering(run, node = "NA", top = 2)$source), "NA")
  expect_identical(as.list(predict(run, pairs = cbind("NA", "Inf"))[1:2]), list(source = "NA", target = "Inf"))
  alone <- quick_fit(igraph::make_graph(c(rbind("NA", people)), directed = FALSE))
  expect_identical(summary(alone)$clusters$members[[2]], "NA")
})
