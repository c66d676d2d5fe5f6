template:
  bootstrap: 5

reference:
  - title: Bring your data
    contents:
      - deeplrr-input
      - deeplrr-prepare
      - deeplrr-checks
      - deeplrr-shape
      - as_pixels
      - read_images
      - read_matlab
      - optdigits
      - simulate_subspaces
  - title: Cluster
    contents: [deeplrr, labels.deeplrr, cluster_levels, recluster, update.deeplrr]
  - subtitle: Batches, covariates, blocks and mixed tables
    contents: [deeplrr-batch, deeplrr-covariates, feature_blocks, deeplrr-mixed]
  - subtitle: Scenes, tissues and recordings
    contents: [deeplrr-position, cluster_segments]
  - title: Check
    contents:
      - deeplrr-trust
      - summary.deeplrr
      - tidy.deeplrr
      - cluster_stability
      - cluster_markers
      - cluster_centres
      - plot.deeplrr
      - autoplot.deeplrr
      - cluster_scores
  - title: Edit and report
    contents: [merge_clusters, suggest_samples, methods_text]
  - title: Predict
    contents: [predict.deeplrr, slim_fit]
  - title: Restore
    contents: [denoise, robust_pca]
  - title: Reproduce the paper
    contents:
      - subspaces
      - plot.deeplrr_subspaces
      - layers
      - features
      - fitted.deeplrr
      - coef.deeplrr
      - cluster_affinity
      - deeplrr-lambda
      - tune_deeplrr
      - plot.deeplrr_grid
  - subtitle: Other clustering methods
    contents: [lrr, latlrr, fllrr, rpca_lrr, rlrr, sa_latlrr, bdr, ssc, ensc, lrae, party_ae]
  - title: Settings
    contents: [deeplrr-package, deeplrr_backend]

articles:
  - title: Use
    navbar: ~
    contents: [deeplrr, images, single-cell, studies, positions]
  - title: Method and measurements
    navbar: Method and measurements
    contents: [method, accuracy, speed, paper-numbers, paper-pictures]
