using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>The file of <c>--receipt</c>. A receipt is evidence, so one that is there is never simply replaced.</summary>
internal sealed class ReceiptFile : IDisposable
{
    private readonly OutputFile _file;
    private readonly Receipt? _saved;

    private ReceiptFile(string path, Shell shell)
    {
        _saved = ReadSaved(path, shell);
        _file = OutputFile.Open(path)!;
    }

    public string Name => _file.Name;

    /// <summary>A sentence on where the receipt was saved, and any earlier one moved.</summary>
    public string Whereabouts => $"Its receipt is in {Name}.{OfEarlier}";

    /// <summary>The part of that about the earlier one, if <see cref="Save"/> moved it.</summary>
    public string? OfEarlier { get; private set; }

    /// <summary>Null when there is no path, or it is <c>-</c> for standard output.</summary>
    public static ReceiptFile? Open(string? path, Shell shell) => path is null or "-" ? null : new(path, shell);

    /// <summary>
    /// The node's copy has no amount if the bid is sealed to trustees, or an earlier key placed it. The saved one has.
    /// </summary>
    public Receipt Fuller(Receipt sent) => sent.Amount is null && IsSameEntry(_saved, sent) ? _saved! : sent;

    /// <summary>A warning if the bid that stands, or null for none, is not the one that was saved.</summary>
    public string? Doubt(string round, Receipt? standing)
    {
        if (_saved is null || _saved.Round != round || IsSameEntry(_saved, standing))
        {
            return null;
        }

        var advice = "If you did not cause that, someone else did: bid again, and keep the saved receipt as evidence.";
        if (standing is null)
        {
            return IsOfBid(_saved) ? $"No bid stands, but {Name} has your bid at entry {_saved.Index}. {advice}" : null;
        }

        return standing.Index > _saved.Index
            ? $"A later entry, {standing.Index}, stands than entry {_saved.Index}, which {Name} had. {advice}"
            : $"The log no longer has entry {_saved.Index} as {Name} had it. The two receipts prove that it changed.";
    }

    /// <exception cref="IOException">It could not be saved.</exception>
    public void Save(Receipt receipt)
    {
        if (_saved is not null && !IsSameEntry(_saved, receipt))
        {
            OfEarlier = $" The one that was there is now {KeepBeside(_saved)}.";
        }

        _file.Write(JsonText.Of(receipt));
    }

    public void Dispose() => _file.Dispose();

    // The proof tells two logs apart that differ only before the entry.
    private static bool IsSameEntry(Receipt? one, Receipt? other) =>
        one is not null && other is not null && one.Entry == other.Entry && one.Proof.SequenceEqual(other.Proof);

    private static bool IsOfBid(Receipt receipt) =>
        receipt.Round.StartsWith(SeriesEntry.NamePrefix, StringComparison.Ordinal)
            ? SeriesEntry.Read(Encoding.UTF8.GetBytes(receipt.Entry)) is SeriesBid
            : EntryText.Read(receipt.Entry) is BidPlaced;

    // A pipe or a device has no length, and must not be read.
    private static Receipt? ReadSaved(string path, Shell shell)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return null;
        }

        try
        {
            var saved = AuditFiles.ReadReceipt(TextDecoding.ToUtf8(InputFiles.Read(path, shell)));

            // It throws if the entry is malformed.
            _ = IsOfBid(saved);
            var id = saved.Round.Split('/') is ["series", var series] ? series : saved.Round;
            return Domain.Ids.IsValid(id) ? saved : null;
        }
        catch (Exception other) when (other is VerificationException or Mechanisms.InvalidAuctionException)
        {
            return null;
        }
    }

    private string KeepBeside(Receipt earlier)
    {
        var stem = $"{Path.ChangeExtension(Name, null)}.{earlier.Round.Replace('/', '-')}-{earlier.Index}";
        var path = stem + Path.GetExtension(Name);
        for (var copy = 2; Path.Exists(path); copy++)
        {
            path = $"{stem}.{copy}{Path.GetExtension(Name)}";
        }

        try
        {
            using var beside = OutputFile.Open(path)!;
            beside.Write(JsonText.Of(earlier));
            return path;
        }
        catch (CommandException unwritable)
        {
            throw new IOException(unwritable.Message, unwritable);
        }
    }
}
