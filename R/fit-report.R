# A fit in the words of a paper's methods section.

#' A paragraph for the methods section
#'
#' Says what was done to the data, how the clusters were found and how you changed them, with the
#' versions that made the fit and references. It is a draft: add where the data came from, and why
#' you made each edit. `citation("deeplrr")` gives the package and the paper as BibTeX.
#'
#' @param fit A fit from [deeplrr()] or another clustering method.
#' @return One string.
#' @examples
#' fit <- name_clusters(deeplrr(iris[1:4], k = 2), c("large", "setosa"))
#' writeLines(strwrap(methods_text(fit)))
#' @export
methods_text <- function(fit) {
  fit <- check_clusters(fit, "methods_text()")
  paste(collapse = " ", c(
    report_software(fit), report_preparation(fit), report_layers(fit), report_cut(fit),
    edit_texts(fit),
    if (!is.null(fit[["unedited"]])) paste0("That left ", counted(fit$k, "cluster"), "."),
    report_references(fit)
  ))
}

counted <- function(count, noun) paste0(count_text(count), " ", noun, if (count != 1) "s")

software_versions <- function() {
  c(deeplrr = unname(getNamespaceVersion("deeplrr")), R = as.character(getRversion()))
}

report_software <- function(fit) {
  versions <- fit[["versions"]]
  source <- cited_methods[[fit$method]]
  paste0(
    "We clustered ", counted(nrow(fit$data$x), "sample"), " of ",
    counted(ncol(fit$data$x), "feature"), " by ", method_of(fit)$title,
    if (!is.null(source)) paste0(" (", source[1], ")"), ", with the function ", fit$method,
    "() of the R package deeplrr (version ",
    if (is.null(versions)) "0.3.0 or earlier" else paste0(versions[1], ", on R ", versions[2]),
    ") under its preset ", quoted(fit$preset), "."
  )
}

recipe_reports <- c(
  none = "were used as given",
  counts = "were scaled to the median total per sample and transformed as log(1 + x)",
  text = "were transformed as log(1 + x) and weighted by inverse document frequency",
  standardise = "were divided by each feature's standard deviation",
  mixed = "were standardised if numeric, and coded as indicators if categorical"
)

report_preparation <- function(fit) {
  data <- fit$data
  blocks <- block_table(data)
  values <- if (is.null(blocks)) {
    paste0("Values ", recipe_reports[[fit$prepare]], ".")
  } else {
    sprintf(
      "Values of the block %s %s; it got a weight of %.2f.", quoted(blocks$block),
      recipe_reports[blocks$prepare], blocks$weight
    )
  }
  # A step that has no sentence here is named in its own words.
  worded <- c("transform", "mixed", "join", "reduce", "batch", "covariates")
  others <- describe_steps(data$steps[!names(data$steps) %in% worded])
  c(
    report_mending(data), values,
    if (length(others) > 0) paste0("Further preparation: ", enumerate(others, Inf), "."),
    report_reduction(data$steps[["reduce"]]), report_corrections(data, aligned_variables(fit)),
    if (has_patterns(fit)) {
      paste0(
        "The samples were also described by their local patterns, as ",
        if (is_series(fit$shape)) "series of length " else "images of ", show_shape(fit$shape), "."
      )
    },
    if (uses_positions(fit)) {
      paste0(
        "The samples were smoothed by their positions, in the directions that neighbours predict: ",
        describe_position(fit$local$data$steps$position), ".",
        if (!is.null(fit$local$data[["recording"]])) " A hidden Markov model set the runs."
      )
    }
  )
}

report_mending <- function(data) {
  codes <- data[["missing_codes"]]
  c(
    if (length(codes) > 0) paste("Entries of", enumerate(show_codes(codes)), "counted as missing."),
    if (length(data[["empty"]]) > 0) {
      paste0("We left out ", counted(length(data$empty), "row"), " without usable values.")
    }
  )
}

report_reduction <- function(step) {
  c(
    if (!is.null(step[["columns"]])) {
      paste0("We kept the ", counted(length(step$columns), "feature"), " that varied most.")
    },
    if (!is.null(step[["signal"]])) "Gross errors were replaced by a robust low-rank fit.",
    if (isTRUE(step[["turned"]])) {
      paste0("The data was projected on its ", ncol(step$u), " leading singular directions.")
    }
  )
}

report_corrections <- function(data, corrected) {
  spared <- setdiff(names(data[["batch"]]$table), corrected)
  covariates <- varying_covariates(data[["covariates"]]$table)
  c(
    if (length(covariates) > 0) {
      paste0("The effect of ", enumerate(quoted(covariates), Inf), " was regressed out.")
    },
    if (length(corrected) > 0) {
      paste0(
        "The batches of ", enumerate(quoted(corrected), Inf), " were aligned through mutual ",
        "nearest neighbours, an idea of ", batch_source[1], "."
      )
    },
    if (length(spared) > 0) {
      paste0("The batches of ", enumerate(quoted(spared), Inf), " were left as they were.")
    }
  )
}

report_layers <- function(fit) {
  table <- layers(fit)
  data <- fit$data
  lambda <- stats::na.omit(table$lambda)
  paste0(
    "The model had ", counted(nrow(table), "layer"),
    if (length(lambda) > 0) paste(", with lambda =", enumerate(signif(lambda, 3), Inf)),
    if (isTRUE(table$alpha[1] > 0)) paste0(" (alpha = ", signif(table$alpha[1], 3), ")"),
    if (length(data$solved) %in% seq_len(length(data$rows) - 1)) {
      paste(", and was solved on", counted(length(data$solved), "sample"))
    },
    ".", if (!all(table$converged)) " The solver stopped at its limit of iterations."
  )
}

report_cut <- function(fit) {
  cut <- unedited(fit)
  paper <- fit$preset == "paper"
  clusters <- counted(cut$k, "cluster")
  known <- fit[["known_rows"]]
  c(
    if (paper) {
      paste0("The representation of layer ", fit$layer, " was cut into ", clusters, ".")
    } else {
      paste0(
        "Nearest-neighbour graphs in ", counted(max(1, sum(fit$cut$graphs$weight > 0)), "view"),
        " of the samples were cut into ", clusters, ", and a vote chose among the cuts."
      )
    },
    report_choice(cut$k_estimate, paper),
    if (isFALSE(fit$structured)) "The package's test found no evidence of gaps between clusters.",
    if (!is.null(fit$classes)) {
      paste0(
        "The known classes of ", if (is.null(known)) "some" else count_text(length(known)),
        " of the samples guided the cut."
      )
    },
    if (is_sketched(fit$data)) {
      paste(
        "The graph held", count_text(length(fit$data$rows)), "samples, and the others were",
        "labelled by their nearest neighbours among those."
      )
    }
  )
}

report_choice <- function(estimate, paper) {
  if (is.null(estimate)) {
    return("We set that number.")
  }
  paste0(
    "That number was chosen from the data", if (paper) " by the eigengap",
    if (isFALSE(estimate$clear)) ", and the choice was not clear", "."
  )
}

# Each source as it is cited in the text, and in full.
paper_source_text <- c(
  "Li et al. 2020",
  paste(
    "Li X, Zhang Z, Wang Y, Liu G, Yan S, Wang M (2020). Multilayer collaborative low-rank coding",
    "network for robust deep subspace discovery.",
    "https://doi.org/10.3233/FAIA200230"
  )
)

batch_source <- c(
  "Haghverdi et al. (2018)",
  paste(
    "Haghverdi L, Lun ATL, Morgan MD, Marioni JC (2018). Batch effects in single-cell",
    "RNA-sequencing data are corrected by matching mutual nearest neighbors.",
    "https://doi.org/10.1038/nbt.4091"
  )
)

cited_methods <- list(
  deeplrr = paper_source_text,
  ssc = c("Elhamifar and Vidal 2013", paste(
    "Elhamifar E, Vidal R (2013). Sparse subspace clustering: algorithm, theory, and applications.",
    "IEEE Transactions on Pattern Analysis and Machine Intelligence."
  )),
  ensc = c("You et al. 2016", paste(
    "You C, Li C-G, Robinson DP, Vidal R (2016). Oracle based active set algorithm for scalable",
    "elastic net subspace clustering.",
    "https://doi.org/10.1109/CVPR.2016.426"
  )),
  party_ae = c("Peng et al. 2016", paste(
    "Peng X, Xiao S, Feng J, Yau W-Y, Yi Z (2016). Deep subspace clustering with sparsity prior.",
    "IJCAI, 1925."
  ))
)

report_references <- function(fit) {
  source <- cited_methods[[fit$method]]
  c(
    if (is.null(source)) {
      paste0("The method is among those compared by ", paper_source_text[1], ".")
    },
    "References:", (source %||% paper_source_text)[2],
    if (length(corrected_variables(fit$data)) > 0) batch_source[2]
  )
}
