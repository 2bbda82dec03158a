"""What a label means: ages, countries, and the vocabulary of tables."""
