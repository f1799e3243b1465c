using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Mechanisms;
using static AuctionPlatform.Audit.Checks;

namespace AuctionPlatform.Audit;

/// <summary>A line that the list does not have exactly once, as it was proven.</summary>
/// <param name="Line">The line, from either side.</param>
/// <param name="Detail">A sentence with both sides.</param>
/// <param name="IsUnknown">True if it is listed once and the audit knows no such line. It may be outside what was read.</param>
internal sealed record BillDifference(BillLine Line, string Detail, bool IsUnknown)
{
    public string Subject =>
        Line.Kind == BillKind.Award ? Findings.OfRound(Line.Round ?? "") : Findings.OfBill(Line.Bidder);
}

/// <summary>Holds the lines that a node lists against those that are proven. Sorting brings the two sides together.</summary>
internal sealed class BillListCheck : IDisposable
{
    private const string Listed = "listed";
    private const string Due = "due";

    private readonly SortedLines _lines = new();

    /// <summary>How many lines agree, once <see cref="Compare"/> has been read to its end.</summary>
    public long Agreeing { get; private set; }

    public void Expect(BillLine line) => Add(Due, line);

    /// <summary>Reads a period's list, and returns the node's refusal if it does not give it.</summary>
    public async Task<Refusal?> ReadAsync(IBillSource source, Period period, Func<BillLine, bool> takes)
    {
        string? next = null;
        do
        {
            var page = await source.BillsAsync(period, next).ConfigureAwait(false);
            if (page.Refused)
            {
                return page.Refusal;
            }

            foreach (var line in page.Value.Items.Where(takes))
            {
                Add(Listed, line);
            }

            next = page.Value.Next;
        } while (next is not null);
        return null;
    }

    public IEnumerable<BillDifference> Compare() => _lines.ReadGroups().Select(Judge).OfType<BillDifference>();

    public void Dispose() => _lines.Dispose();

    private void Add(string side, BillLine line)
    {
        var place =
            line.Kind == BillKind.Award ? $"round {line.Round} {line.Bidder}" : $"bill {line.Bidder} {line.Index:D10}";
        _lines.Add($"{Json(place)}\t{side}\t{Json(line with { At = line.At.ToUniversalTime() })}");
    }

    /// <summary>Judges the lines of one place.</summary>
    private BillDifference? Judge(List<string[]> alike)
    {
        string[] listed = [.. alike.Where(fields => fields[1] == Listed).Select(fields => fields[2])];
        var due = alike.Find(fields => fields[1] == Due)?[2];

        if (listed is [var only] && only == due)
        {
            Agreeing++;
            return null;
        }

        var line = AuctionJson.Read<BillLine>(Encoding.UTF8.GetBytes(due ?? listed[0]));
        var what = line.Kind == BillKind.Award ? $"the award of '{line.Bidder}'" : $"entry {line.Index}";
        var shown = listed is [] ? "nothing" : string.Join(" and ", listed);
        return new(
            line,
            $"For {what} the bills list {shown}, but the audit gives {due ?? "no such line"}.",
            IsUnknown: due is null && listed.Length == 1
        );
    }
}
