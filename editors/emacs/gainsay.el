;;; gainsay.el --- Edit grammars with Gainsay's language server  -*- lexical-binding: t -*-

;;; Commentary:

;; Load this file from your init file.  It needs Eglot, which is part of Emacs 29.
;; With DELPH-IN's own `tdl-mode', add that to `eglot-server-programs' instead.

;;; Code:

(require 'eglot)

(defun gainsay--start (comment)
  "Set up a grammar's buffer, whose comments start with COMMENT."
  (setq-local comment-start comment)
  (dolist (letter '(?- ?+ ?*))
    (modify-syntax-entry letter "_"))
  (eglot-ensure))

(define-derived-mode gsy-mode prog-mode "Gsy"
  "Major mode for Gainsay grammars."
  (gainsay--start "// "))

(define-derived-mode gainsay-tdl-mode prog-mode "TDL"
  "Major mode for DELPH-IN grammars."
  (gainsay--start "; "))

(define-derived-mode gainsay-nltk-mode prog-mode "NLTK"
  "Major mode for NLTK grammars."
  (gainsay--start "# "))

(add-to-list 'auto-mode-alist '("\\.gsy\\'" . gsy-mode))
(add-to-list 'auto-mode-alist '("\\.\\(tdl\\|mtr\\)\\'" . gainsay-tdl-mode))
(add-to-list 'auto-mode-alist '("\\.[fp]cfg\\'" . gainsay-nltk-mode))
(add-to-list 'eglot-server-programs
             '((gsy-mode gainsay-tdl-mode gainsay-nltk-mode) "gainsay" "lsp"))

(provide 'gainsay)
;;; gainsay.el ends here
