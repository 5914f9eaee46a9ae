-- Tables, strings, closures, coroutines, errors, floats and the collector.
local seed, counts, words = 1, {}, {}
for _ = 1, 300 do
  seed = (seed * 1103515245 + 12345) % 2147483648
  local word = string.format("%x", seed // 65536 % 150):rep(3)
  counts[word] = (counts[word] or 0) + 1
end
for word in pairs(counts) do words[#words + 1] = word end
table.sort(words, function(a, b)
  return counts[a] > counts[b] or counts[a] == counts[b] and a < b
end)
print(#words, table.concat(words, " ", 1, 5))

local roots = coroutine.wrap(function()
  for i = 1, 3 do coroutine.yield(math.sqrt(i) / 3) end
end)
print(roots(), roots(), roots(), pcall(error, "caught", 0))
collectgarbage()
assert(io.open("words.txt", "w")):write(table.concat(words, "\n")):close()
print(os.getenv("COLOUR"), io.read("l"))
