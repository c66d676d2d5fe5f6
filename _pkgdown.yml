template:
  bootstrap: 5

reference:
  - title: Cluster
    contents: [deeplrr, recluster, cluster_levels, update.deeplrr]
  - title: Bring your data
    contents:
      - deeplrr-input
      - deeplrr-shape
      - deeplrr-checks
      - deeplrr-prepare
      - read_images
      - read_matlab
  - title: Batches, blocks and mixed tables
    contents: [deeplrr-batch, deeplrr-covariates, feature_blocks, deeplrr-mixed]
  - title: Read the result
    contents:
      - labels.deeplrr
      - cluster_markers
      - cluster_centres
      - tidy.deeplrr
      - summary.deeplrr
      - plot.deeplrr
      - autoplot.deeplrr
  - title: Check, edit and report
    contents: [deeplrr-trust, cluster_stability, split_cluster, suggest_samples, methods_text]
  - title: Place new samples
    contents: [predict.deeplrr]
  - title: Restore damaged data
    contents: [denoise, robust_pca]
  - title: Look into the layers
    contents: [fitted.deeplrr, features, layers, coef.deeplrr]
  - title: Other clustering methods
    contents: [lrr, latlrr, fllrr, rpca_lrr, rlrr, sa_latlrr, bdr, ssc, ensc, lrae, party_ae]
  - title: Compare and tune
    contents: [cluster_scores, tune_deeplrr, plot.deeplrr_grid, simulate_subspaces, optdigits]
  - title: Settings
    contents: [deeplrr-package, deeplrr_backend]

articles:
  - title: Use
    navbar: ~
    contents: [deeplrr, single-cell, studies]
  - title: Method and measurements
    navbar: Method and measurements
    contents: [method, accuracy, speed, paper-numbers, paper-pictures]
