-- Gainsay for Neovim 0.7 or later. Copy this file to ~/.config/nvim/plugin/.
local filetypes = { gsy = "gsy", tdl = "tdl", mtr = "tdl", fcfg = "nltk", pcfg = "nltk" }
local comments = { gsy = "// %s", tdl = "; %s", nltk = "# %s" }

for extension, filetype in pairs(filetypes) do
  vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
    pattern = "*." .. extension,
    command = "set filetype=" .. filetype,
  })
end

---@type integer|nil The one client, where Neovim does not keep it itself.
local client

vim.api.nvim_create_autocmd("FileType", {
  pattern = vim.tbl_keys(comments),
  callback = function()
    vim.bo.commentstring = comments[vim.bo.filetype]
    local server = { name = "gainsay", cmd = { "gainsay", "lsp" } }
    if vim.lsp.start then
      vim.lsp.start(server)
    else
      client = client or vim.lsp.start_client(server)
      vim.lsp.buf_attach_client(0, client)
    end
  end,
})
