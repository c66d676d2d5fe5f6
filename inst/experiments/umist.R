# What could explain the paper's figures for UMIST: the images, the classes or the graph. Each
# variant of `umist_10` gets three values of lambda at two depths, and the best of those counts.

# `rows` and `columns` take an image's pixels to new ones, a column for each.
resample <- function(set, rows, columns = rows) {
  replace(set, "x", list(set$x %*% kronecker(columns, rows)))
}

halving <- kronecker(diag(16), cbind(c(0.5, 0.5)))

# Every variant is brought back to the size of the original values, so that lambda keeps its
# meaning.
umist_images <- list(
  "as given" = identity,
  "16 x 16 pixels" = function(set) resample(set, halving),
  "middle 24 x 24 pixels" = function(set) resample(set, diag(32)[, 5:28]),
  "images at unit length" = function(set) replace(set, "x", list(set$x / sqrt(rowSums(set$x^2)))),
  "pixels centred" = function(set) replace(set, "x", list(scale(set$x, scale = FALSE))),
  "pixels standardised" = function(set) replace(set, "x", list(scale(set$x)))
)

strongest_entries <- function(z, count) {
  z <- abs(z)
  diag(z) <- 0
  z * (apply(-z, 2, rank) <= count)
}

umist_graphs <- list(
  "published" = identity,
  "fourth power of Z" = function(z) z^4,
  "10 strongest entries per column" = function(z) strongest_entries(z, 10),
  "5 strongest entries per column" = function(z) strongest_entries(z, 5)
)

score_umist <- function(job, folder) {
  given <- draw_case(folder, job$case, job$draw)
  set <- umist_images[[job$images]](given)
  set$x <- set$x * sqrt(sum(given$x^2) / sum(set$x^2))
  stack <- paper_stack(set, list(lambda = job$lambda, layers = 2))
  cuts <- expand.grid(layers = 1:2, graph = names(umist_graphs), stringsAsFactors = FALSE)
  cuts$acc <- mapply(function(depth, graph) {
    z <- umist_graphs[[graph]](core$multiply(stack[[depth]]$v, stack[[depth]]$z))
    cluster_scores(cut_layer(list(dense = z), set), set$labels)[["acc"]]
  }, cuts$layers, cuts$graph)
  cuts
}

run_umist <- function(command) {
  lambda <- 4e-4 * 3^(-1:1)
  jobs <- rbind(
    job_grid(command, "umist_10", images = names(umist_images), lambda = lambda),
    job_grid(command, "umist_first_10", images = "as given", lambda = lambda)
  )
  results <- run_jobs(jobs, "umist", score_umist, command)
  table <- over_draws(results, c("case", "images", "graph", "lambda", "layers"), "acc")
  table <- table[order(-table$acc), ]
  table <- table[!duplicated(table[c("case", "images", "graph")]), ]
  table[order(table$case, match(table$images, names(umist_images))), ]
}
