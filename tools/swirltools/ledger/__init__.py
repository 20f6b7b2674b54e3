"""The ledger: each published claim with its verdict, and the manifests that hold them."""
