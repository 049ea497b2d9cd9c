-- Opens a file in a headless Neovim that is set up as docs/editors.md says, sees its error, takes
-- the quick fix, and sees the error go. Run it from the top folder, with `slti` on the PATH.

if vim.fn.has("nvim-0.8") == 0 then
  -- Debian 12 has 0.7, which lacks these two conveniences.
  vim.lsp.start = function(config) vim.lsp.buf_attach_client(0, vim.lsp.start_client(config)) end
  vim.filetype.add = function() vim.cmd("autocmd BufRead *.slti setfiletype slti") end
end

local function await(what, has_happened)
  assert(vim.wait(60000, has_happened, 20), "waited in vain for " .. what)
end

local function run()
  local page = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
  assert(loadstring(page:match("```lua\n(.-)```")))()

  local file, broken = vim.fn.tempname() .. " 1.slti", "def flags : 𝔹 × List 𝔹 = (true, id (cons true nil))"
  vim.fn.writefile({ broken }, file)
  vim.cmd("edit " .. vim.fn.fnameescape(file))
  await("the error", function() return #vim.diagnostic.get(0) == 1 end)
  local found = vim.diagnostic.get(0)[1]
  assert(found.code == "mismatch" and broken:sub(found.col + 1, found.end_col) == "nil", vim.inspect(found))

  vim.api.nvim_win_set_cursor(0, { 1, found.col })
  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  vim.lsp.buf.code_action()
  await("the error to go", function() return #vim.diagnostic.get(0) == 0 end)
  local mended = vim.api.nvim_get_current_line()
  assert(mended == broken:gsub("nil", "(nil [𝔹])"), mended)
  assert(vim.fn.readfile(file)[1] == broken, "only the editor may write the file")
end

local has_passed, failure = pcall(run)
print(has_passed and "Neovim: ok\n" or failure .. "\n")
vim.cmd(has_passed and "quitall!" or "cquit!")
