\name{partition}
\alias{partition}
\alias{groups}
\alias{group_counts}
\alias{membership}
\alias{k}
\alias{verdict}
\alias{hierarchy}
\alias{coclustering}
\alias{blocks}
\alias{layers}
\alias{changes}
\alias{layer_changes}
\alias{by_layer}
\alias{modes}
\alias{cluster_attributes}
\alias{predict.blocklab_run}
\alias{score}
\alias{evidence}
\alias{goodness}
\alias{beyond_degrees}
\alias{diagnostics}
\alias{compare}
\alias{samples}
\alias{query}
\alias{annotate_graph}
\title{Answers from a Run}
\description{
These answer from a run's stored draws, and never sample. Nodes have their own names, in their own
order. Clusters are numbered from 1, largest first.
}
\usage{
partition(run, ...)
groups(run, n = "auto", ...)
group_counts(run, ...)
membership(run, ...)
k(run, ...)
verdict(run, ...)
hierarchy(run, ...)
coclustering(run, ...)
blocks(run, ...)
layers(run, ...)
changes(run, ...)
layer_changes(run, ...)
by_layer(run, ...)
modes(run, ...)
cluster_attributes(run, ...)
\method{predict}{blocklab_run}(object, ...)
score(run, partition = NULL, ...)
evidence(run, ...)
goodness(run, ...)
beyond_degrees(run, ...)
diagnostics(run, ...)
compare(run, ...)
samples(run, ...)
query(run, what, ...)
annotate_graph(run, graph)
}
\arguments{
\item{run, object}{A run, from \code{\link{fit}} or \code{\link{get_run}}.}
\item{\dots}{The query's flags, such as \code{groups = 10} or \code{burn_in = 100}; see
  \command{blocklab help query}. For \code{compare}, also the other runs.}
\item{partition}{A clustering of your own: a vector of clusters, named by the nodes or in their order.}
\item{n}{The most groups to merge the clusters into, or \code{"auto"} for as many as repeat best.}
\item{what}{The name of a query.}
\item{graph}{An \pkg{igraph} graph.}
}
\details{
\code{posterior::as_draws(run)} gives the trace of the log joint and the number of clusters.

\code{groups}, \code{membership}, \code{hierarchy}, \code{blocks} and \code{compare} pass whatever is no run to
\pkg{igraph}'s functions of those names.
}
\value{
\tabular{ll}{
\code{partition} \tab A named integer vector: the one clustering that best stands for the posterior \cr
\code{groups} \tab The same for the groups \cr
\code{group_counts} \tab A data frame: how well each number of groups repeats, and which is chosen \cr
\code{membership} \tab A matrix: each node's probability of each cluster \cr
\code{k} \tab A named vector: the probability of each number of non-empty clusters \cr
\code{verdict} \tab \code{"converged"}, \code{"stable"} or \code{"unsettled"} \cr
\code{hierarchy} \tab A matrix: each node's cluster at each level, lowest first \cr
\code{coclustering} \tab A matrix; with \code{node}, \code{pairs} or \code{min}, a data frame of pairs \cr
\code{blocks} \tab A data frame: the parameters of each pair of clusters, in each layer \cr
\code{layers} \tab A data frame: how much of the structure each layer carries \cr
\code{changes} \tab A data frame: who moved in a run with \code{dynamic = TRUE}, in which layer, and how surely \cr
\code{layer_changes} \tab A data frame: how many nodes moved in each layer, and which clusters began or ended \cr
\code{by_layer} \tab A matrix: each node's cluster in each layer of such a run, or \code{NA} where it has no edge \cr
\code{modes} \tab A data frame: the distinct explanations that the chains found \cr
\code{cluster_attributes} \tab A data frame: how well each node attribute goes with the clusters \cr
\code{predict} \tab A data frame: the probability of an edge for each pair. With \code{attribute}, a matrix
  with a row for each node that lacks it: each value's probability, or a number's mean and interval. Its attribute
  \code{unknown} lists any nodes without an answer \cr
\code{score}, \code{evidence}, \code{diagnostics} \tab A list with the keys of the program's JSON \cr
\code{goodness} \tab A data frame: the network's statistics beside those of networks drawn from the model \cr
\code{beyond_degrees} \tab Whether the clusters explain more than the degrees do, or \code{NA} if that cannot be told \cr
\code{compare} \tab A data frame: evidence and agreement for each pair of runs \cr
\code{samples} \tab A matrix with a row for each draw; numbers are not matched between rows \cr
\code{query} \tab Any query's whole JSON, as a list \cr
\code{annotate_graph} \tab The graph, with the vertex attributes \code{cluster} and \code{certainty}
}
}
