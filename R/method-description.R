# What the shared code may ask about a method. It never tests a method's name.
#
# The method `foo()` is described by `method_foo()` in its own file. A fit stores only the name,
# so it stays plain data.

find_method <- function(name) {
  description <- get0(paste0("method_", name), topenv(), mode = "function", inherits = FALSE)
  if (is.null(description)) {
    abort(
      "format", "This version of deeplrr has no method ", name, "(). Update the package to use it."
    )
  }
  description()
}

method_of <- function(fit) find_method(fit$method)

# The defaults suit a model X = XZ + E or X = XZ + PX + E.
new_method <- function(
  # The name in print() and in plots.
  title,
  # (data, k, settings, engine): a list of layers, as the core gives them.
  solve,
  # Whether it writes samples as combinations of others, which gives a graph and clusters.
  clusters = TRUE,
  # Whether its solver can take missing values. Otherwise the reduction fills them in.
  takes_missing = TRUE,
  # Whether its problem is the same at any scale. All samples are then divided by one number.
  scale_free = FALSE,
  # Whether its layers may be solved on a subsample and extended to the rest; see compact_layer().
  extends = FALSE,
  # Whether centred views of its first layer's model join those of its coefficients.
  centred = FALSE,
  # (samples, features, settings): the doubles that its solver holds, without `squares`.
  memory = solver_doubles,
  # The number of N x N matrices that its solver holds.
  squares = 0,
  # The most samples that it can solve in reasonable time. More are sketched.
  most_samples = Inf,
  # The values that tune_deeplrr() tries unless it is given others.
  grid = list(lambda = 10^(-4:0)),
  # Whether it draws from R's random numbers.
  random = FALSE,
  # (fit, k): warns of a solution that says nothing.
  diagnose = warn_degenerate,
  # (fit, layers, engine): the coefficients whose neighbour graphs are cut under "auto".
  auto_layers = solved_layers,
  # (fit, layer, engine): the source that is cut under "paper"; see cut_fit().
  paper_cut = paper_source,
  # (fit): the types that features() offers.
  parts = factor_parts,
  # (fit, type, number, at): columns `at` of such a part, other than the error, of layer `number`.
  part = factor_part,
  # Whether salient features are a network's codes, without the columns and the unit of the data.
  salient_codes = FALSE,
  # (fit, number): the denoised data, in the solvers' order and scale.
  fitted = layer_model,
  # The types that predict() offers. The first is the default.
  predictions = c("labels", "confidence", "outlier", "scores", "salient", "distance"),
  # (fit, x, type, layer, engine): such a prediction for `x`, or for the fitted samples if NULL.
  predict = predict_clusters,
  # (fit): the SVD in which predict() compares new samples with the fitted ones.
  basis = first_basis,
  # (fit, layer, columns, engine): the salient features of new samples in the solvers' features.
  salient = project_salient
) {
  mget(names(formals()))
}
