"""What `align`, `classify` and `demo` share: users' texts in, reports and spreadsheets out."""
