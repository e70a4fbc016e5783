defaults:
  - kitti
