\name{plot.blocklab_run}
\alias{plot.blocklab_run}
\alias{print.blocklab_run}
\alias{summary.blocklab_run}
\alias{report}
\title{Show a Run}
\description{
\code{print} shows the main answers on one screen, and \code{summary} returns them as a list.
\code{plot} draws one picture, and \code{report} writes every answer into one HTML file.
Given a project, \code{report} fills the folder \code{output} with an overview and the report of each run.
}
\usage{
\method{print}{blocklab_run}(x, ...)
\method{summary}{blocklab_run}(object, ...)
\method{plot}{blocklab_run}(x, what = "network", output = NULL, ...)
report(run, output, ...)
}
\arguments{
\item{x, object, run}{A run; for \code{report}, also a project.}
\item{what}{A picture of \command{blocklab help plot}.}
\item{output}{The file to write; a picture's is SVG, PNG or PDF, by its extension. Without one,
  \code{plot} draws on the graphics device, for which it needs the package \pkg{png}.}
\item{\dots}{The command's flags, such as \code{level = 2}. \code{positions} takes a matrix or a data frame of x and y,
  with the nodes as row names or in their order. \code{cluster_names} takes names in the order of the clusters, or
  under their numbers.}
}
\value{\code{summary} returns a list with the keys of the program's JSON; the others the run, invisibly.}
