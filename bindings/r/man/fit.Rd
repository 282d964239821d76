\name{fit}
\alias{fit}
\alias{resume}
\alias{extend}
\title{Find the Clusters of a Network}
\description{
\code{fit} samples the posterior of a network's clusters. \code{resume} finishes a run that was
interrupted, and \code{extend} takes one further. They call the program \command{blocklab}: the one
that the environment variable \env{BLOCKLAB_BINARY} names, or else the one on the path.
}
\usage{
fit(network, ..., project = NULL, quiet = FALSE)
resume(run, ...)
extend(run, ...)
}
\arguments{
\item{network}{An \pkg{igraph} graph; a matrix, dense or of the package \pkg{Matrix}; a data frame
  of edges or of adjacency; or the path of a file in any format that the program reads.}
\item{\dots}{The flags of \command{blocklab help fit}, \command{resume} or \command{extend}:
  \code{max_time = 10} is \option{--max-time 10}, and \code{weight = NA} uses no weights. Where the
  program takes a file of nodes, pairs or clusters, a vector, matrix or data frame will do; a single
  string is a path, unless it is wrapped in \code{I()}.}
\item{project}{A project file that keeps the work. Without one it lasts as long as the R session;
  see \code{\link{save_run}}.}
\item{quiet}{Show no notes or progress. Warnings are raised all the same.}
\item{run}{A run.}
}
\details{
A graph's type says whether it is directed. A matrix is directed if it is asymmetric and no single
triangle, and bipartite if its rows and columns differ; beside zeros, \code{NA} is an unobserved pair.
A data frame is read as the program reads the same table in a file, and a note names the columns that
it took. A list of edges is directed if it has some pairs both ways and some not. \code{directed = TRUE} or \code{FALSE} overrules all these, and
\code{input_format} tells an \code{"edgelist"} from a \code{"matrix"}.

\code{layer} names a column or an edge attribute whose values are layers; \code{layer_width}, which may
be a \code{difftime}, joins times into stretches. \code{attribute} names the node attributes that
should inform the clusters.

Without \code{seed}, one is drawn from R's generator, so \code{\link{set.seed}} fixes a fit.
}
\section{Conditions}{
Errors have the class \code{blocklab_error}, and may also have \code{blocklab_input_error},
\code{blocklab_busy_error} or \code{blocklab_damaged_error}. Warnings have the class
\code{blocklab_warning}. Ctrl-C saves the work, and signals \code{blocklab_interrupted}, whose
element \code{run} can be resumed or saved.
}
\value{A run, of class \code{blocklab_run}. See \code{\link{partition}} for its answers.}
\examples{
if (any(nzchar(c(Sys.getenv("BLOCKLAB_BINARY"), Sys.which("blocklab"))))) {
  cliques <- kronecker(diag(2), matrix(1, 6, 6)) - diag(12)
  run <- fit(cliques, seed = 1, sweeps = 200)
  partition(run)
}
}
