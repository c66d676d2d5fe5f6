# Pairing things by identity: samples across blocks, batches and classes with their samples, and new
# features or channels with the fitted ones. input-fingerprint.R checks that their values agree too.

# For each of `wanted`, its index in `given`, or NA. NULL if a side has no names, so that
# position must decide. Names also pair as make.names() leaves them; see in_spelling_of().
#
# Repeated names pair in order, if both sides list the names that they share in the same sequence.
# Any other repeat could pair wrongly, and is an error of this `kind` about `what` and `where`, with
# `advice`. With `reuse`, several of `wanted` may take the same one of `given`.
pair_names <- function(wanted, given, what, kind = "input", advice = NULL, reuse = FALSE,
                       where = NULL) {
  if (is.null(wanted) || is.null(given)) {
    return(NULL)
  }
  if (identical(wanted, given)) {
    return(seq_along(wanted))
  }
  wanted <- identity_keys(wanted)
  given <- in_spelling_of(identity_keys(given), wanted)
  indices <- match(wanted, given)
  ours <- which(!is.na(indices))
  theirs <- which(given %in% wanted)
  repeated <- c(given[theirs][duplicated(given[theirs])], if (!reuse) {
    wanted[ours][duplicated(wanted[ours])]
  })
  if (length(repeated) == 0) {
    return(indices)
  }
  if (!identical(wanted[ours], given[theirs])) {
    abort(
      kind, what, " cannot be matched by name, since ", ticked(repeated[1]), " repeats", where, ".",
      if (!is.null(advice)) " ", advice
    )
  }
  replace(indices, ours, theirs)
}

# data.frame() and read.csv() pass names through make.names(). Those of `given` that differ from one
# of `wanted` only by that get its spelling, unless several would.
in_spelling_of <- function(given, wanted) {
  ours <- setdiff(wanted, c(given, "", NA))
  theirs <- which(!given %in% c(wanted, "", NA))
  if (length(ours) == 0 || length(theirs) == 0) {
    return(given)
  }
  valid <- make.names(ours)
  at <- match(make.names(given[theirs]), valid, incomparables = valid[duplicated(valid)])
  # Of two names that were both changed, neither is a spelling of the other.
  same <- which(given[theirs] == valid[at] | make.names(given[theirs]) == ours[at])
  replace(given, theirs[same], ours[at[same]])
}

# Text that is equal where the values are, whatever their type or encoding.
identity_keys <- function(values) {
  values <- without_integer64(values)
  if (is.numeric(values) && !is.object(values)) {
    # as.character() keeps 15 digits, and adding 0 drops the sign of -0.
    whole <- which(values == round(values))
    return(replace(as.character(values), whole, sprintf("%.0f", values[whole] + 0)))
  }
  keys <- as_utf8(values)
  # macOS saves an accented letter as two characters, and other systems as one.
  wide <- Encoding(keys) == "UTF-8"
  keys[wide] <- utf8::utf8_normalize(keys[wide])
  # How factor() and names() write a round double.
  powers <- grep("^-?[1-9](\\.[0-9]+)?e\\+[0-9]{2}$", keys, perl = TRUE)
  replace(keys, powers, sprintf("%.0f", as.double(keys[powers])))
}

# Valid UTF-8, for sorting, matching and drawing. Bytes of an undeclared encoding become "<e9>".
as_utf8 <- function(text) {
  text <- as.character(text)
  valid <- validUTF8(text) & Encoding(text) != "latin1"
  text[!valid] <- iconv(enc2utf8(text[!valid]), "UTF-8", "UTF-8", "byte")
  if (length(text) > 0) {
    Encoding(text) <- "UTF-8"
  }
  text
}

utf8_factor <- function(values) {
  values <- factor(if (is.character(values)) as_utf8(values) else values)
  `levels<-`(values, as_utf8(levels(values)))
}

# A sentence, with a space before it, that shows a name of each side that found no partner and
# differs only in its punctuation, its case or a suffix. NULL if there is none.
near_miss <- function(wanted, given) {
  wanted <- identity_keys(wanted)
  given <- identity_keys(given)
  ours <- setdiff(wanted, c(given, NA))
  theirs <- setdiff(given, c(wanted, NA))
  plain <- function(names) {
    names <- sub("^x(?=[^a-z])", "", tolower(names), perl = TRUE)
    gsub("(?<![0-9])0+(?=[0-9])", "", gsub("[^a-z0-9]+", " ", names), perl = TRUE)
  }
  forms <- list(
    function(names) gsub(" (?![0-9])|(?<![0-9]) ", "", plain(names), perl = TRUE),
    # The suffix of a 10x barcode, or the version of an accession.
    function(names) sub("(?<=[ACGT]{8}|[0-9]{6})([-._][0-9]{1,2})+$", "", names, perl = TRUE)
  )
  for (form in forms) {
    at <- match(form(ours), form(theirs), incomparables = "")
    first <- which(!is.na(at))[1]
    if (!is.na(first)) {
      return(paste0(" ", ticked(ours[first]), " nearly matches ", ticked(theirs[at[first]]), "."))
    }
  }
  NULL
}

# The index of each of the `samples` in the names of the argument `arg`, which must have them all.
# NULL if position decides.
order_by_name <- function(given, samples, arg) {
  advice <- "Use unname() to match by position."
  indices <- pair_names(
    samples, given, ticked(arg), "argument", "If names repeat, use unname() to match by position."
  )
  if (anyNA(indices)) {
    abort(
      "argument", "`", arg, "` is matched by name, and has no ",
      locate("sample", which(is.na(indices)), samples), ".", near_miss(samples, given), " ", advice
    )
  }
  indices
}

# The known class of each row of `x`. With names, `known` may hold only some of them.
known_by_row <- function(known, x) {
  given <- names(known)
  known <- unname(if (is.factor(known)) known else c(known))
  advice <- "Use unname() to match by position."
  indices <- pair_names(
    rownames(x), given, "`known`", "argument", paste("No name may occur more than once.", advice)
  )
  if (is.null(indices)) {
    if (length(known) != nrow(x)) {
      abort(
        "argument", "`known` has length ", length(known), ", but there are ", nrow(x),
        " samples. Give NA for the unknown ones",
        if (!is.null(rownames(x))) ", or name the known ones", "."
      )
    }
    return(known)
  }
  unknown <- setdiff(seq_along(given), indices)
  if (length(unknown) > 0) {
    abort(
      "argument", "`known` is matched by name, and no sample is named ",
      enumerate(ticked(given[unknown]), last = "or"), ".", near_miss(given, rownames(x)), " ",
      advice
    )
  }
  known[indices]
}
