# Makes lines of words, splits them again, and counts the words that match a pattern.
BEGIN {
  seed = 1
  for (line = 0; line < 100 * ROUNDS; line++) {
    text = ""
    for (i = 0; i < 8; i++) {
      seed = (seed * 75 + 74) % 65537
      text = text " w" seed % 5000
    }
    n = split(text, words)
    for (i = 1; i <= n; i++) if (words[i] ~ /[17]$/) counts[words[i]]++
  }
  for (word in counts) sum += counts[word] * length(word)
  print sum
}
