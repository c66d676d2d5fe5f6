# What the methods share that train an autoencoder on another method's coefficients.

# `solve_prior` is the `solve` of that other method.
network_method <- function(title, solve_prior, ...) {
  new_method(
    title, network_solver(solve_prior),
    takes_missing = FALSE, auto_layers = code_layers, paper_cut = code_source,
    parts = function(fit) setdiff(feature_types, "principal"), part = network_part,
    salient_codes = TRUE, random = TRUE,
    salient = function(fit, layer, columns, engine) encode(fit, columns, engine)$codes, ...
  )
}

network_settings <- function(k, lambda1, lambda2, hidden, epochs, rate) {
  middle <- min(128, max(32, 5 * check_count(k, "k", optional = TRUE)))
  list(
    lambda1 = check_number(lambda1, "lambda1"),
    lambda2 = check_number(lambda2, "lambda2"),
    epochs = check_count(epochs, "epochs"),
    rate = check_positive(rate, "rate"),
    hidden = check_each(hidden %||% c(2 * middle, middle), "hidden", check_count)
  )
}

network_solver <- function(solve_prior) {
  function(data, k, settings, engine) {
    widths <- as.double(c(ncol(data$x), settings$hidden, rev(settings$hidden)[-1], ncol(data$x)))
    check_memory(
      5 * sum(widths[-1] * widths[-length(widths)]) + 3 * sum(widths) * nrow(data$x),
      "This network", "Make `hidden` smaller."
    )
    layer <- solve_prior(data, k, settings, engine)[[1]]
    trained <- cpp_autoencoder(data, layer, random_network(widths), settings, engine)
    list(c(layer, trained[c("weights", "losses")]))
  }
}

# Glorot's uniform weights, with zero biases in the last column.
random_network <- function(widths) {
  Map(function(inputs, outputs) {
    bound <- sqrt(6 / (inputs + outputs))
    cbind(matrix(stats::runif(inputs * outputs, -bound, bound), outputs), 0)
  }, widths[-length(widths)], widths[-1])
}

# The `codes` and the `output` of the network for these samples, or else for all fitted ones.
encode <- function(fit, columns = layer_part(fit, "input", 1), engine = quiet_engine()) {
  cpp_encode(columns, fit$stack[[1]]$weights, engine)
}

# Coefficients for the middle layer, by ridge regression of each code on all codes.
code_layers <- function(fit, layers, engine) {
  basis <- cpp_svd(encode(fit, engine = engine)$codes, engine)
  power <- basis$s^2
  list(list(v = basis$v, z = t(basis$v) * power / (power + mean(power))))
}

code_source <- function(fit, layer, engine) {
  list(
    spectra = function(count) {
      abort("argument", fit$method, "() with preset = \"paper\" runs k-means, which needs `k`.")
    },
    cut = function(k) {
      codes <- encode(fit, engine = engine)$codes
      cut <- cpp_k_means(codes, k, sample.int(1e9, 1), engine)
      c(cut[c("cluster", "confidence")], list(embedding = t(codes - rowMeans(codes)), layer = 1L))
    }
  )
}

network_part <- function(fit, type, number, at) {
  encode(fit, layer_part(fit, "input", 1, at))[[if (type == "salient") "codes" else "output"]]
}
