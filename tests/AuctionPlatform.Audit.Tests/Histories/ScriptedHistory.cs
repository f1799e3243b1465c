using System.Text;
using System.Text.RegularExpressions;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit.Tests;

/// <summary>
/// Whatever a script says, with every commitment, hash and leaf made to fit, as an operator who has the log's key could.
/// A line is a verb and its parts, with <c>|</c> between them. <c>"@TEXT"</c> stands for the commitment to that text.
/// </summary>
internal sealed partial class ScriptedHistory
{
    private readonly Dictionary<string, string> _committed = [];
    private int? _forkAt;

    /// <summary>Throws <see cref="FormatException"/>, or a refusal of the product's, if a line cannot be stored.</summary>
    public ScriptedHistory(string script)
    {
        foreach (var line in script.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            Take(Committed().Replace(line, match => Commit(match.Groups[1].Value)).Split('|'));
        }
    }

    public static byte[] Salt { get; } = new byte[Commitment.SaltBytes];

    public List<string> Leaves { get; } = [];

    /// <summary>How many leaves there were as the audit began, if some came later.</summary>
    public int? AuditedLeaves { get; private set; }

    /// <summary>The latest leaf of each round, bill, batch or prune. After <c>fork|N</c> it is leaf N of another ledger.</summary>
    public Dictionary<string, (int Index, string Text)> LeafOf { get; } = [];

    public Dictionary<string, AuditBundle> Bundles { get; } = [];

    public List<string> SeriesLog { get; } = [];

    public List<Opening> StandingBids { get; } = [];

    public List<(string Text, DrawLines Lines)> Batches { get; } = [];

    public Dictionary<string, List<OpenedBillEntry>> Bills { get; } = [];

    public List<ChargeLine> Charges { get; } = [];

    public List<BillLine> Lines { get; } = [];

    public Prune? Prune { get; private set; }

    public static string RootOf(IEnumerable<string> texts)
    {
        var tree = FinishedLog.TreeOf([.. texts]);
        return Convert.ToBase64String(tree.RootAt(tree.Size));
    }

    [GeneratedRegex("\"@([^\"]*)\"")]
    private static partial Regex Committed();

    private static T Read<T>(string json) => AuctionJson.Read<T>(Encoding.UTF8.GetBytes(json));

    private static string HashOf(string text) => BillEntry.HashOf(Encoding.UTF8.GetBytes(text));

    private static LedgerLeaf LeafOfLog(string name, int size, string root, DateTimeOffset at) =>
        new()
        {
            Type = LeafType.Account,
            Account = name,
            Size = size,
            Root = root,
            At = at,
        };

    private string Commit(string text)
    {
        var commitment = Commitment.Compute(Salt, text);
        _committed[commitment] = text;
        return $"\"{commitment}\"";
    }

    private Opening Open(int index, string commitment) =>
        new(index, _committed.GetValueOrDefault(commitment, ""), Convert.ToBase64String(Salt));

    private void Take(string[] parts)
    {
        switch (parts)
        {
            case ["series", var entry]:
                TakeSeriesEntry(entry);
                break;
            case ["round", var opened, .. var bids]:
                Enter(Settle(opened, bids));
                break;
            case ["shown", var opened, .. var bids]:
                Settle(opened, bids);
                break;
            case ["batch", var batch, .. var draws]:
                TakeBatch(batch, draws);
                break;
            case ["bill", var entry, var figures, .. var leafTime]:
                TakeBillEntry(entry, $"{{{figures}}}", leafTime is [var at] ? TimeOf(at) : null);
                break;
            case ["prune", var time, var prune]:
                Prune = Read<Prune>(prune);
                Enter(Prune.LogName, LeafOfLog(Prune.LogName, 1, "", TimeOf(time)) with { Prune = Prune });
                break;
            case ["leaf", var leaf]:
                Leaves.Add(leaf);
                break;
            case ["charge", var charge]:
                Charges.Add(Read<ChargeLine>(charge));
                break;
            case ["line", var line]:
                Lines.Add(Read<BillLine>(line));
                break;
            case ["fork", var index]:
                _forkAt = Read<byte>(index);
                break;
            case ["later"]:
                AuditedLeaves = Leaves.Count;
                break;
            default:
                throw new FormatException($"There is no such line as '{parts[0]}' with {parts.Length - 1} parts.");
        }

        static DateTimeOffset TimeOf(string text) => Read<DateTimeOffset>($"\"{text}\"");
    }

    private void Enter(string subject, LedgerLeaf leaf)
    {
        var isForked = _forkAt < Leaves.Count;
        LeafOf[subject] = (isForked ? _forkAt!.Value : Leaves.Count, leaf.Write());
        _forkAt = null;
        if (!isForked)
        {
            Leaves.Add(leaf.Write());
        }
    }

    private void TakeSeriesEntry(string text)
    {
        var entry = Read<SeriesEntry>(text);
        if (entry is SeriesBid bid)
        {
            StandingBids.Add(Open(SeriesLog.Count, bid.Commitment));
        }

        SeriesLog.Add(text);
        var name = SeriesEntry.NamePrefix + entry.Series;
        Enter(name, LeafOfLog(name, SeriesLog.Count, RootOf(SeriesLog), entry.At));
    }

    private void TakeBatch(string fields, string[] draws)
    {
        var lines = new DrawLines(Encoding.UTF8.GetBytes(string.Concat(draws.Select(line => $"{line}\n"))), Salt);
        var text = $$"""{{{fields}},"count":{{lines.Count}},"root":"{{lines.Root()}}"}""";
        var batch = Read<DrawBatch>(text);
        Batches.Add((text, lines));
        var leaf = LeafOfLog(DrawBatch.NamePrefix + batch.Series, batch.Index + 1, HashOf(text), batch.At);
        Enter(text, leaf with { Draws = lines.Count });
    }

    private void TakeBillEntry(string fields, string figures, DateTimeOffset? leafTime)
    {
        var entry = Read<BillEntry>($$"""{{{fields}},"by":"operator"}""");
        Bills.TryAdd(entry.Bidder, []);
        var log = Bills[entry.Bidder];
        var previous = log is [.., var last] ? HashOf(last.Entry) : null;
        var text = Checks.Json(entry with { Previous = previous, Commitment = Commitment.Compute(Salt, figures) });
        log.Add(new(text, figures, Convert.ToBase64String(Salt)));
        Lines.Add(BillLine.Of(entry, Read<BillFigures>(figures)));
        var name = BillEntry.NamePrefix + entry.Bidder;
        Enter(name, LeafOfLog(name, log.Count, HashOf(text), leafTime ?? entry.At));
    }

    private void Enter(VerifiedRound round)
    {
        var entries = Bundles[round.Id].Entries;
        var ending = new LedgerLeaf
        {
            Type = LeafType.Settled,
            Round = round.Id,
            Size = entries.Count,
            Root = RootOf(entries),
            At = round.At,
        };
        if (round.State.Opened.BidsFrom == BidSource.Bidders)
        {
            Leaves.Add((ending with { Type = LeafType.Opened, Size = 1, Root = RootOf([entries[0]]) }).Write());
        }

        if (_forkAt is null)
        {
            Charges.AddRange(ChargeCheck.ChargesOf(round.Id, round.At, round.State.Terms, round.Outcome));
            Lines.AddRange(round.AwardLines);
        }

        Enter(round.Id, ending);
    }

    private VerifiedRound Settle(string fields, string[] bids)
    {
        var opened = (Opened)EntryText.Read($$"""{"type":"opened","index":0,"mechanismVersion":1,{{fields}}}""");
        var round = new RoundState(opened);
        List<string> entries = [EntryText.Write(opened)];
        foreach (var bid in bids)
        {
            Append(
                EntryText.Read(
                    $$"""{"type":"bid","round":"{{round.Id}}","index":{{round.Size}},"at":"{{opened.At:O}}",{{bid}}}"""
                )
            );
        }

        var at = opened.Terms.ClosesAt ?? opened.At;
        Append(RoundRules.Close(round, at));
        var partition = Settlement.PartitionByRanking(round, () => Settlement.Ranking(round, AmountOf));
        Append(new Partitioned(round.Id, round.Size, at, partition.Bundles, partition.Certificate, partition.Warnings));
        var outcome = Settlement.Price(round, partition, AmountOf);
        var payments = outcome
            .Awards.Select(award => new PaymentOpening(award.Bidder, $"{award.Payment}", Convert.ToBase64String(Salt)))
            .ToList();
        Append(
            new Settled(
                round.Id,
                round.Size,
                at,
                payments.ConvertAll(paid => new SettledAward(paid.Bidder, Commitment.Compute(Salt, paid.Payment)))
            )
        );
        Opening[] openings = [.. round.StandingBids().Select(bid => Open(bid.Index, bid.Commitment))];
        Bundles[round.Id] = Operator.Resign(
            new(AuditBundle.FormatOf(round), [], "", openings, payments, outcome),
            entries,
            round.Id
        );
        return new(round.Id, at, round, outcome, IsWhole: true);

        Exact AmountOf(BidPlaced bid) => Exact.Parse(Open(bid.Index, bid.Commitment).Amount);

        void Append(Entry entry)
        {
            round.Evolve(entry);
            entries.Add(EntryText.Write(entry));
        }
    }
}
