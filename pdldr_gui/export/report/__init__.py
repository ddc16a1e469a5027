"""The report, from results to a file.

    options                                   who writes it, on what paper, and which appendices there are
    compose, cover, common_sections           what every report says
    of_curve, of_two_levels, of_program       what the report of each question says
    draft, blocks                             that content as numbered, plain data
    layout                                    the blocks measured and broken into pages
    pdf, word                                 those pages as PDF or pictures, and the same blocks as .docx
    writing                                   the whole way

`layout`, `pdf` and `word` use Qt, and so run in the paint process.
"""
