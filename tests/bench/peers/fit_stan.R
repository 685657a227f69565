# Rscript fit_stan.R MODEL CACHE [FOLDER WARMUP DRAWS ADAPT]
# Compiles MODEL into CACHE unless it is there, then fits the problem that race.py left in FOLDER.
suppressMessages(library(rstan))
arguments <- commandArgs(trailingOnly = TRUE)
compiled <- file.path(arguments[2], paste0(tools::md5sum(arguments[1]), ".rds"))
if (!file.exists(compiled)) {
  # Debian's BH package holds no headers, and stands for the system's Boost.
  if (system.file("include", "boost", package = "BH") == "") rstan_options(boost_lib = "/usr/include")
  # Not -march=native: Eigen would align memory differently from the prebuilt rstan, and crash.
  flags <- tempfile()
  writeLines("CXX14FLAGS = -O3 -w", flags)
  Sys.setenv(R_MAKEVARS_USER = flags)
  saveRDS(stan_model(arguments[1]), compiled)
}
if (length(arguments) == 2) quit()

setwd(arguments[3])
warmup <- as.integer(arguments[4])
start <- as.matrix(read.table("start.txt"))
scale <- as.matrix(read.table("scale.txt"))
pairs <- matrix(scan("pairs.txt", integer(), quiet = TRUE), ncol = 3, byrow = TRUE)
m <- nrow(start) - 2
unit <- start / scale
fit <- sampling(
  readRDS(compiled),
  data = list(
    m = m, R = ncol(start), pairs = nrow(pairs),
    position = pairs[, 1] + 1 + m * pairs[, 2], side = pairs[, 3],
    X_scale = scale[1:m, , drop = FALSE], Lambda_scale = as.array(scale[m + 1, ]),
    c_scale = scale[m + 2, 1]
  ),
  init = list(list(
    X_unit = unit[1:m, , drop = FALSE], Lambda_unit = as.array(unit[m + 1, ]),
    c_unit = unit[m + 2, 1]
  )),
  pars = c("Lambda", "c"), chains = 1, warmup = warmup, iter = warmup + as.integer(arguments[5]),
  control = list(metric = if (arguments[6] == "1") "diag_e" else "unit_e", stepsize = 0.1),
  seed = 1, refresh = 0
)
write.table(as.matrix(fit, c("Lambda", "c")), "draws.txt", row.names = FALSE, col.names = FALSE)
cat(get_elapsed_time(fit)[, "sample"], file = "seconds.txt")
