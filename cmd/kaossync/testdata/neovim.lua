-- A session in the library example. Neovim exits with 1 if a step fails.
local model, text, context = "my library/model/library.json", "my library/bsystem/library.sys", "my library/rodin/library_ctx.buc"

local function await(want, ask)
  vim.wait(60000, function() return ask() == want end, 10)
  assert(ask() == want, ("got %s, want %s"):format(tostring(ask()), tostring(want)))
end

local function marks()
  local found = {}
  for _, d in ipairs(vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })) do
    table.insert(found, d.code .. " " .. vim.fn.getline(d.lnum + 1):sub(d.col + 1, d.end_col))
  end
  return table.concat(found, " | ")
end

local function find(pattern)
  assert(vim.fn.search(pattern, "cw") > 0, "there is no " .. pattern)
end

local function has(pattern)
  return function() return vim.fn.search(pattern, "cnw") > 0 end
end

local function ask(method)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  params.context = { includeDeclaration = false }
  local _, response = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000)))
  return assert(response.result, vim.inspect(response))
end

local function session()
  vim.cmd("edit " .. vim.fn.fnameescape(model))
  vim.cmd([[%s/"formula": "maxLoans > 0"/"comment": "📚📚", "formula": "1 ↦ 2 ∈ ℕ × ℕ ∧ maxLoanz > 0"/]])
  await("unknown-name maxLoanz", marks)

  find([[maxLoanz]])
  local labels = vim.tbl_map(function(item) return item.label end, ask("completion").items)
  assert(vim.tbl_contains(labels, "maxLoans") and vim.tbl_contains(labels, "X_Book"), vim.inspect(labels))
  local choice
  vim.ui.select = function(items, options, choose)
    for _, item in ipairs(items) do
      if options.format_item(item):find(choice, 1, true) then
        return choose(item)
      end
    end
  end
  choice = "Write maxLoans"
  vim.lsp.buf.code_action()
  await(true, has([[ℕ ∧ maxLoans > 0"]]))
  await("", marks)
  vim.cmd("write")

  find([[∧ \zsmaxLoans]])
  assert(ask("hover").contents.value:find("maxLoans.value: maxLoans = 5", 1, true))
  assert(#ask("references") > 3 and ask("documentSymbol")[1].name == "Person")
  vim.lsp.buf.rename("limit")
  await(true, has([[ℕ ∧ limit > 0"]]))
  assert(not vim.bo.modified and table.concat(vim.fn.readfile(context)):find("limit = 5", 1, true))

  vim.cmd([[%s/"lexicalForm": "5"/"lexicalForm": "6"/]])
  vim.cmd("write")
  vim.fn.writefile(vim.tbl_map(function(line) return (line:gsub("limit = 5", "limit = 7")) end, vim.fn.readfile(context)), context)
  await("conflict limit", marks)
  find([["name": "\zslimit]])
  choice = "take Rodin"
  vim.lsp.buf.code_action()
  await(true, has([["lexicalForm": "7"]]))
  await("", marks)

  vim.cmd("edit " .. vim.fn.fnameescape(text))
  find([[\zslimit = 7]])
  vim.lsp.buf.definition()
  await([["limit"]], function() return vim.fn.getline("."):sub(vim.fn.col(".") - 1, vim.fn.col(".") + 5) end)
end

local ok, fault = xpcall(session, debug.traceback)
io.stderr:write(fault or "", "\n")
vim.cmd(ok and "qall!" or "cquit")
