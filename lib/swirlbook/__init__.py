"""Models of cyclones, hydrocyclones and spray dryers, and the tools that check five papers."""
