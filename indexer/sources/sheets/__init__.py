"""What the spreadsheet formats share: number formats, and finding the tables on a sheet."""
