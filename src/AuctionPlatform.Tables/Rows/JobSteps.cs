using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>Slurm's accounts list a job, 501, and then its steps, 501.batch and 501.0, which the job includes.</summary>
internal static partial class JobSteps
{
    public static void RemoveFrom(List<Row> rows, Layout layout)
    {
        var column = JobColumn(rows, layout);
        if (column < 0)
        {
            return;
        }

        var jobs = rows.Select(row => row[column].Text).ToHashSet();
        bool IsStep(Row row) =>
            Step().Match(row[column].Text) is { Success: true } step && jobs.Contains(step.Groups["job"].Value);
        if (rows.Find(IsStep) is not { } first)
        {
            return;
        }

        var count = rows.RemoveAll(IsStep);
        var steps = count == 1 ? "It was" : FormattableString.Invariant($"All {count:N0} steps were");
        layout.Header.Options.Note(
            layout.Header.Sheet.At(
                first,
                $"{first[column]} is a step of a job, whose own row includes it. {steps} left out."
            )
        );
    }

    /// <summary>Items may be numbered 1 and 1.1 too, so it takes Slurm's own header or its name for a step.</summary>
    private static int JobColumn(List<Row> rows, Layout layout)
    {
        var titled = Array.FindIndex(layout.Header.Row.Cells, title => JobTitle().IsMatch(title.Text));
        if (titled >= 0)
        {
            return titled;
        }

        return rows.Exists(row => Step().Match(layout.NameIn(row).Text).Groups["named"].Success)
            ? layout.NameColumn
            : -1;
    }

    [GeneratedRegex(@"\Ajob[ _]?id(raw)?\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex JobTitle();

    // A job may be one of an array (501_3) or of a set (501+1), and a narrow column cuts a name short with a +.
    [GeneratedRegex(
        @"\A(?<job>[0-9]+([_+][0-9]+)?)\.([0-9]+(\+[0-9]*)?|(?<named>batch|extern|interactive|[a-z]*\+))\z"
    )]
    private static partial Regex Step();
}
