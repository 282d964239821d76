\name{assign_nodes}
\alias{assign_nodes}
\alias{cross_table}
\title{New Nodes, and Networks that Grow}
\description{
\code{assign_nodes} places new nodes in a run's clusters, without sampling again.
\code{cross_table} sets two runs' clusters against each other, on the nodes that they share.
}
\usage{
assign_nodes(run, edges, ...)
cross_table(run, other, ...)
}
\arguments{
\item{run, other}{A run, from \code{\link{fit}} or \code{\link{get_run}}.}
\item{edges}{All the edges of the new nodes, as anything that \code{\link{fit}} takes. It may be the whole updated network.}
\item{\dots}{The query's flags, such as \code{groups = 10}.}
}
\details{
To let the old nodes move too, fit the updated network with \code{init = run, match = run}. It then starts from the earlier
clusters, and keeps their numbers. \code{plot(run, "flow", later = other)} draws what \code{cross_table} counts.
}
\value{
\code{assign_nodes} returns a data frame with a row for each new node: its likeliest \code{cluster}, the \code{probability} of that,
and the probability of each cluster and of a new one. The cluster is \code{NA} where a new one is likeliest, or where no path joins
the node to those of the run.

\code{cross_table} returns a table with a row for each cluster of \code{run}, and a column for each of \code{other}.
}
