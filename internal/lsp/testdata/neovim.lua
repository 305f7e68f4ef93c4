-- Writes a proof in Neovim. Its own client turns bytes into positions and applies the edits.
local patience = 20000
local client, exit_status

local function same(got, want)
  assert(vim.deep_equal(got, want), "got " .. vim.inspect(got) .. ", want " .. vim.inspect(want))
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

local function act(piece, title)
  go(piece)
  local params = vim.lsp.util.make_range_params(0, "utf-16")
  params.context = { diagnostics = {} }
  local actions = ask("codeAction", params)
  for _, action in ipairs(actions) do
    if vim.startswith(action.title, title) then
      return vim.lsp.util.apply_workspace_edit(action.edit, "utf-16")
    end
  end
  error("no " .. title .. " among " .. vim.inspect(actions))
end

local function steps()
  vim.o.hidden = true
  vim.cmd("edit src/Main.del")
  local main = vim.api.nvim_get_current_buf()
  client = vim.lsp.start_client({
    cmd = { vim.env.DELC, "lsp" },
    root_dir = vim.fn.getcwd(),
    flags = { debounce_text_changes = 0 },
    on_exit = function(status) exit_status = status end,
  })
  vim.lsp.buf_attach_client(0, client)
  marked({ "?" })

  go("?")
  same(ask("hover", here()).contents.value, "```del\ngoal: same 𝕟 = 𝕟\ncontext: 𝕟 : Nat\n```")
  go("𝕥wice k")
  same(ask("hover", here()).contents.value, "```del\n𝕥wice : Nat -> Nat\n```\n\nTwice 😀.")
  same(#ask("references", here({ context = { includeDeclaration = true } })), 3)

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
  vim.lsp.buf_attach_client(other, client)
  marked({}, other)
  vim.cmd("%s/double/triple/g")
  marked({ "double" }, other)

  go("cong")
  vim.lsp.util.jump_to_location(ask("definition", here()), "utf-16")
  same({ vim.fn.expand("%:t"), vim.fn.expand("<cword>") }, { "Eq.del", "cong" })

  vim.lsp.stop_client(client)
  vim.wait(patience, function() return exit_status ~= nil end, 5)
  same(exit_status, 0)
end

local ok, failure = xpcall(steps, debug.traceback)
io.stdout:write(ok and "all steps passed\n" or failure .. "\n")
vim.cmd(ok and "qall!" or "cquit")
