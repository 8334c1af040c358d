//! JSON, CSV and Parquet as inputs.
