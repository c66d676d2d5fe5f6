# What the readers of binary files share.

# Readers that only warn about a damaged file would return wrong values. The package's own errors,
# such as a missing package, keep their class.
reading <- function(file, read) {
  result <- tryCatch(read, warning = identity, error = identity)
  if (inherits(result, "deeplrr_error")) {
    stop(result)
  }
  if (inherits(result, "condition")) {
    abort("file", "Cannot read ", quoted(file), ": ", trimws(conditionMessage(result)))
  }
  result
}

# Here and below, `skip` counts the bytes that come before. R would pad a short vector with zeros.
bytes_at <- function(bytes, skip, count) {
  if (count < 0 || skip + count > length(bytes)) {
    stop("the file ends before its data does.")
  }
  if (count == 0) raw() else bytes[(skip + 1):(skip + count)]
}

has_bytes <- function(bytes, skip, wanted) {
  wanted <- if (is.character(wanted)) charToRaw(wanted) else as.raw(wanted)
  skip + length(wanted) <= length(bytes) && identical(bytes[skip + seq_along(wanted)], wanted)
}

unsigned_at <- function(bytes, skip, size, endian = "big") {
  powers <- if (endian == "big") (size - 1):0 else 0:(size - 1)
  sum(as.integer(bytes_at(bytes, skip, size)) * 256^powers)
}

# capture.output() would end a diversion of messages that the user has set up.
printed_messages <- function(code) {
  before <- getConnection(sink.number("message"))
  listener <- rawConnection(raw(), "w")
  sink(listener, type = "message")
  on.exit({
    sink(before, type = "message")
    close(listener)
  })
  force(code)
  trimws(rawToChar(rawConnectionValue(listener)))
}
