# Living with igraph, which has functions of the same names as some here.

# These get whatever is no run, and pass it on to igraph's.
shared_with_igraph <- c("groups", "membership", "hierarchy", "blocks", "compare")

for_igraph <- function(name, run, ...) {
  if (missing(run)) {
    return(getExportedValue("igraph", name)(...))
  }
  if (!isNamespaceLoaded("igraph")) check_run(run)
  getExportedValue("igraph", name)(run, ...)
}

# If igraph is attached later, it leaves those names out, and so does not hide the functions that serve both.
.onAttach <- function(libname, pkgname) {
  exclude_from_igraph(union)
}

.onDetach <- function(libpath) {
  exclude_from_igraph(setdiff)
}

exclude_from_igraph <- function(combine) {
  rules <- conflictRules("igraph")
  conflictRules("igraph", mask.ok = rules$mask.ok, exclude = combine(as.character(rules$exclude), shared_with_igraph))
}
