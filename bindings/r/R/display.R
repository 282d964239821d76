# A run on the screen, and in pictures.

# The display has the verdict in it, so it raises no warning.
call_for_display <- function(run, command, flags) {
  run$project$quiet <- TRUE
  call_run(run, command, flags, remarks = FALSE)
}

print.blocklab_run <- function(x, ...) {
  screen <- tryCatch(
    call_for_display(x, c("query", "summary"), list())$output,
    blocklab_error = function(error) paste0("Run \"", x$name, "\": ", conditionMessage(error))
  )
  writeLines(screen)
  invisible(x)
}

summary.blocklab_run <- function(object, ...) {
  answer <- query(object, "summary", ...)
  answer$clusters$members <- lapply(answer$clusters$members, given_names, nodes = object$nodes)
  answer$least_certain$node <- given_names(object$nodes, answer$least_certain$node)
  structure(answer, class = "summary.blocklab_run")
}

print.summary.blocklab_run <- function(x, ...) {
  cat(sprintf("Run %s: %d nodes, %d edges, %s model.\n\nProbability of each number of clusters:\n", x$run, x$nodes, x$edges, x$model))
  print(round(unlist(x$p_k_nonempty), 3L))
  cat("\n")
  print(x$clusters[intersect(c("cluster", "side", "size", "certainty"), names(x$clusters))], digits = 2L, row.names = FALSE)
  cat("\n", x$verdict_text, "\n", sep = "")
  invisible(x)
}

plot.blocklab_run <- function(x, what = "network", output = NULL, ...) {
  if (!is.null(output)) {
    call_plot(x, what, list(..., output = path.expand(output)))
  } else if (requireNamespace("png", quietly = TRUE)) {
    path <- tempfile(fileext = ".png")
    on.exit(unlink(path))
    call_plot(x, what, list(..., output = path), scratch = c(picture = path))
    draw_image(png::readPNG(path))
  } else {
    path <- tempfile(fileext = ".svg")
    call_plot(x, what, list(..., output = path))
    message("The picture is in ", path, "; install the package png to have it drawn here.")
    if (interactive()) utils::browseURL(path)
  }
  invisible(x)
}

# Among the flags of a flow are the later runs. They get the first one's groups or level, and any one's earlier numbers.
call_plot <- function(run, what, flags, ...) {
  later <- Filter(is_run, flags[!names(flags) %in% "match"])
  if (length(later) == 0L) {
    return(call_run(run, c("plot", what), flags, ...))
  }
  own <- c(run$flags, do.call(c, lapply(unname(later), function(other) other$flags[names(other$flags) == "match"])))
  replaced <- c(names(flags), if (any(view_flags %in% names(flags))) view_flags)
  call_together(c("plot", what), c(list(run), flags, own[!names(own) %in% replaced & !duplicated(names(own))]), ...)
}

draw_image <- function(image) {
  previous <- graphics::par(mar = rep(0, 4L))
  on.exit(graphics::par(previous))
  graphics::plot.new()
  graphics::plot.window(c(0, ncol(image)), c(0, nrow(image)), asp = 1, xaxs = "i", yaxs = "i")
  graphics::rasterImage(grDevices::as.raster(image), 0, 0, ncol(image), nrow(image))
}

report <- function(run, output, ...) {
  output <- path.expand(output)
  if (inherits(run, "blocklab_project")) {
    if (!grepl("[.]html?$", output, ignore.case = TRUE)) output <- paste0(output, "/")
    call_project(run, "report", flags = list(..., all = TRUE, output = output))
  } else {
    call_run(run, "report", list(..., output = output))
  }
  invisible(run)
}
