-- Writes a proof in Neovim. Its own client turns bytes into positions and applies the edits.
local patience = 20000
local client
local clients = vim.lsp.get_clients or vim.lsp.get_active_clients

local function same(got, want)
  assert(vim.deep_equal(got, want), "got " .. vim.inspect(got) .. ", want " .. vim.inspect(want))
end

local function eventually(holds)
  assert(vim.wait(patience, holds, 5), "waited in vain")
end

local function text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true), "\n")
end

local function go(piece)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  assert(vim.fn.search("\\V" .. piece, "c") > 0, "no " .. piece .. " in\n" .. text())
end

local function ask(method, params)
  local answers = assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, patience))
  assert(not answers[client].error, vim.inspect(answers[client].error))
  return answers[client].result
end

local function here(more)
  return vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), more or {})
end

-- Waits until the diagnostics mark exactly these pieces of text.
local function marked(want, buffer)
  local got
  vim.wait(patience, function()
    got = vim.tbl_map(function(d)
      return (vim.api.nvim_buf_get_lines(d.bufnr, d.lnum, d.lnum + 1, false)[1] or ""):sub(d.col + 1, d.end_col)
    end, vim.diagnostic.get(buffer or 0))
    return vim.deep_equal(got, want)
  end, 5)
  same(got, want)
end

-- Opens the menu of code actions, and picks one.
local function act(piece, title)
  local titles
  vim.ui.select = function(items, options, choose)
    titles = vim.tbl_map(options.format_item, items)
    for i, offered in ipairs(titles) do
      if vim.startswith(offered, title) then
        return choose(items[i])
      end
    end
  end
  go(piece)
  local before = text()
  vim.cmd("normal gra")
  eventually(function() return titles ~= nil end)
  assert(text() ~= before, "no " .. title .. " among " .. vim.inspect(titles))
end

local function steps()
  vim.o.hidden = true
  vim.cmd("edit src/Main.del")
  local main = vim.api.nvim_get_current_buf()
  marked({ "?" })
  client = clients()[1].id
  same({ vim.bo.filetype, vim.bo.commentstring }, { "del", "// %s" })

  go("?")
  vim.cmd("normal K")
  local popup
  eventually(function()
    popup = vim.api.nvim_list_wins()[2]
    return popup ~= nil
  end)
  assert(text(vim.api.nvim_win_get_buf(popup)):find("goal: same 𝕟 = 𝕟", 1, true))
  vim.api.nvim_win_close(popup, true)

  go("𝕥wice k")
  same(ask("hover", here()).contents.value, "```del\n𝕥wice : Nat -> Nat\n```\n\nTwice 😀.")
  same(#ask("references", here({ context = { includeDeclaration = true } })), 3)

  if vim.lsp.inlay_hint then
    eventually(function() return #vim.lsp.inlay_hint.get({ bufnr = 0 }) > 0 end)
    same(vim.lsp.inlay_hint.get({ bufnr = 0 })[1].inlay_hint.label, ": same 𝕟 = 𝕟")
  end

  act("?", "Split 𝕟")
  marked({ "?", "?" })
  act("?", "Fill with refl")
  act("?", "Fill with cong suc (same_id 𝕟')")
  marked({})

  vim.cmd("normal! Golet 𝕓 /* 😀 */ := true")
  marked({ "true" })
  act("true", "Import Std.Bool")
  vim.cmd("normal! Golet f (𝕔 : Bool) : Nat := elim 𝕔 { true := 1 }")
  act("elim 𝕔", "Add the missing branches")
  marked({ "?" })
  go("?")
  vim.cmd("normal! s𝕥wi")
  marked({ "𝕥wi" })
  vim.cmd("normal! l")
  same(ask("completion", here()).items[1].label, "𝕥wice")
  vim.cmd("normal! ice   2")
  marked({})

  vim.lsp.util.apply_text_edits(ask("formatting", vim.lsp.util.make_formatting_params()), main, "utf-16")
  go("false := 𝕥wice 2")
  same(#ask("documentSymbol", here()), 5)
  same(#ask("semanticTokens/full", here()).data % 5, 0)

  go("𝕥wice k")
  vim.lsp.util.apply_workspace_edit(ask("rename", here({ newName = "double" })), "utf-16")
  local other = vim.fn.bufnr("src/Other.del")
  same(text(other), "import Main\nlet four := double 2")
  marked({}, other)
  vim.cmd("%s/double/triple/g")
  marked({ "double" }, other)

  go("cong")
  vim.cmd("normal gd")
  eventually(function() return vim.fn.expand("%:t") == "Eq.del" end)
  same(vim.fn.expand("<cword>"), "cong")
  assert(ask("hover", here()).contents.value:find("cong : ", 1, true))
  same(#clients(), 1)

  -- A literate file is served, and a saved manifest is seen although Neovim does not report it.
  vim.cmd("edit src/Book.del.md")
  local book = vim.api.nvim_get_current_buf()
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { "# 😀", "```del", "import Far", "```" })
  marked({ "Far" })
  same(vim.bo.filetype, "markdown")
  vim.cmd("edit dep.toml")
  vim.api.nvim_buf_set_lines(0, -1, -1, true, { "[dependencies]", "far.path = 'far'" })
  vim.cmd("write")
  marked({ "import Far" }, book)

  -- A server that has ended is started again.
  local running = vim.lsp.get_client_by_id(client)
  running.stop(vim.fn.has("nvim-0.11") == 1 and running or nil)
  eventually(function() return vim.lsp.get_client_by_id(client) == nil end)
  vim.cmd("edit src/New.del")
  vim.cmd("normal! ilet new := absent")
  marked({ "absent" })
end

local ok, failure = xpcall(steps, debug.traceback)
io.stdout:write(ok and "all steps passed\n" or failure .. "\n")
vim.cmd(ok and "qall!" or "cquit")
