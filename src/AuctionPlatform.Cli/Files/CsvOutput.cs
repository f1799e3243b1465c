using System.Text;

namespace AuctionPlatform.Cli;

/// <summary>
/// Excel reads CSV as UTF-8 only after a byte-order mark. ASCII needs none, and scripts read it more easily without.
/// </summary>
internal static class CsvOutput
{
    public static string Marked(string csv, Shell shell) => Ascii.IsValid(csv) ? csv : Mark(shell) + csv;

    public static string Mark(Shell shell) => shell.OutputIsTerminal ? "" : "\uFEFF";
}
