# For jobs that share no file system. Name it after the executor's profile: see docs/clusters.md.

default-storage-provider: s3
# Add the bucket and a folder of this project's own, as in
# --default-storage-prefix s3://my-bucket/my-project

# Each node has vaxflow installed, and takes all else from the bucket.
shared-fs-usage: [none]
