# A formula chooses columns of a table. stats::terms() is not used, because it builds a square
# matrix of the variables, and tables of genes have tens of thousands.

# A list of `x`, the chosen columns; `named`, those that the formula spells out; and `computed`,
# the calls that give the computed ones for new samples.
apply_formula <- function(formula, data) {
  if (length(formula) == 3) {
    abort(
      "argument", "The formula must have no left side. To leave a column out, write ~ . - ",
      deparse1(formula[[2]]), "."
    )
  }
  check_unsplit(data, "data")
  if (length(dim(data)) != 2 || is.null(colnames(data)) || is_container(data)) {
    refuse_argument(data, "data", "the table with the formula's columns, given as `data = `")
  }
  named <- setdiff(all.vars(formula), ".")
  check_variables(named, data, "data")
  terms <- formula_terms(formula[[2]], colnames(data))
  if (length(terms) == 0) {
    abort("argument", "The formula leaves no column of `data`.")
  }
  computed <- Filter(is.call, terms)
  check_variables(setdiff(names(terms), names(computed)), data, "data")
  if (length(computed) > 0 || is.data.frame(data)) {
    data <- add_computed(data, computed, "data")
  }
  list(
    x = data[, names(terms), drop = FALSE], named = c(named, names(computed)),
    computed = if (length(computed) > 0) {
      Map(
        function(call, name) stats::makepredictcall(data[[name]], call), computed, names(computed)
      )
    }
  )
}

check_variables <- function(wanted, table, arg) {
  present <- colnames(table)
  lacking <- which(!wanted %in% present)
  if (length(lacking) > 0) {
    abort(
      "input", "`", arg, "` lacks the formula's ", locate("column", lacking, wanted), ". It has ",
      enumerate(ticked(present)), "."
    )
  }
  repeated <- which(wanted %in% present[duplicated(present)] | !nzchar(wanted))
  if (length(repeated) > 0) {
    abort(
      "input", "A formula needs distinct column names. Check ",
      locate("column", match(wanted[repeated], present), present), " of `", arg, "`."
    )
  }
}

# The terms, named by the columns that they give. A computed term is a call.
formula_terms <- function(code, columns) {
  # A long sum nests to the left, deeper than R can recurse.
  steps <- list()
  while (operator_of(code) %in% c("+", "-")) {
    steps[[length(steps) + 1]] <- list(sign = operator_of(code), code = code[[length(code)]])
    code <- if (length(code) == 3) code[[2]] else 0
  }
  terms <- single_term(code, columns)
  for (step in rev(steps)) {
    other <- single_term(step$code, columns)
    terms <- if (step$sign == "+") {
      c(terms, other[!names(other) %in% names(terms)])
    } else {
      terms[!names(terms) %in% names(other)]
    }
  }
  terms
}

operator_of <- function(code) if (is.call(code)) deparse1(code[[1]]) else ""

single_term <- function(code, columns) {
  operator <- operator_of(code)
  if (operator == "(") {
    return(formula_terms(code[[2]], columns))
  }
  if (is.name(code)) {
    names <- if (identical(code, quote(.))) columns else as.character(code)
    return(stats::setNames(as.list(names), names))
  }
  # The intercept, which model formulas remove by habit.
  if (identical(code, 0) || identical(code, 1)) {
    return(list())
  }
  if (operator %in% c("", ":", "*", "/", "^", "%in%", "|", "c") || "." %in% all.vars(code)) {
    abort(
      "argument", "The formula cannot use ", ticked(deparse1(code)),
      ". Join columns with + and -, and put arithmetic inside I()."
    )
  }
  stats::setNames(list(code), deparse1(code))
}

# A fit cannot hold the formula's environment, so functions are always sought from the global one.
add_computed <- function(table, computed, arg) {
  table <- as.data.frame(if (isS4(table)) Matrix::as.matrix(table) else table)
  for (name in names(computed)) {
    variables <- all.vars(computed[[name]])
    check_variables(variables, table, arg)
    value <- tryCatch(
      eval(computed[[name]], lapply(table[variables], without_integer64), globalenv()),
      error = function(e) {
        abort("input", "The formula's ", ticked(name), " failed: ", conditionMessage(e), ".")
      }
    )
    if (NROW(value) != nrow(table)) {
      abort("input", "The formula's ", ticked(name), " must give a value for each row.")
    }
    table[[name]] <- value
  }
  table
}
