-- What scripts do: closures, methods, tables that grow, sorting, strings and garbage.
local Queue = {}
Queue.__index = Queue

function Queue.new() return setmetatable({ first = 1, last = 0 }, Queue) end

function Queue:push(item)
  self.last = self.last + 1
  self[self.last] = item
end

function Queue:pop()
  local item = self[self.first]
  self[self.first], self.first = nil, self.first + 1
  return item
end

local function tree(depth)
  if depth == 0 then return {} end
  return { tree(depth - 1), tree(depth - 1) }
end

local function size(root)
  local queue, count = Queue.new(), 0
  queue:push(root)
  while queue.first <= queue.last do
    for _, child in ipairs(queue:pop()) do queue:push(child) end
    count = count + 1
  end
  return count
end

local seed, sum = 1, 0
local function random(bound)
  seed = (seed * 1103515245 + 12345) % 2147483648
  return seed // 65536 % bound
end

for _ = 1, ROUNDS do
  local words, counts = {}, {}
  for i = 1, 1500 do words[i] = string.format('%s%d', string.char(97 + random(26)), random(40)) end
  for word in table.concat(words, ' '):gmatch('%w+') do counts[word] = (counts[word] or 0) + 1 end
  table.sort(words, function(a, b) return counts[a] > counts[b] or counts[a] == counts[b] and a < b end)
  local area = 0
  for i = 1, 10000 do area = area + math.sqrt(1 - (i / 10000) ^ 2) end
  sum = sum + size(tree(10)) + counts[words[1]] + math.floor(area)
end
print(sum)
