\name{open_project}
\alias{open_project}
\alias{datasets}
\alias{runs}
\alias{overview}
\alias{plot_overview}
\alias{get_run}
\alias{save_run}
\title{Project Files}
\description{
A project file keeps networks and their runs, for R, Python and the program alike. It needs no
closing. \code{save_run} merges a run's project into another, so that it outlives the session.
}
\usage{
open_project(path, quiet = FALSE)
datasets(project)
runs(project)
overview(project, names = NULL, ...)
plot_overview(project, output, names = NULL, ...)
get_run(project, name)
save_run(run, project)
}
\arguments{
\item{path}{A project file.}
\item{quiet}{Show no notes or progress.}
\item{project}{The path of a project file or, except for \code{save_run}, an opened project.}
\item{name}{A run's name. A dataset's name stands for its newest run.}
\item{run}{A run.}
\item{names}{The names of some runs. The default is each dataset's newest.}
\item{output}{A file for the picture: SVG, PNG or PDF, by its extension.}
\item{\dots}{Flags of \command{blocklab query overview} or \command{blocklab plot overview}.}
}
\value{\code{datasets}, \code{runs} and \code{overview} return data frames, the last with each run's main answers;
 \code{get_run} and \code{save_run} a run.}
