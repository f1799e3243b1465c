using System.CommandLine;
using System.Text;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>One auction of the input, not yet read, so that a fault in it spares the others.</summary>
/// <param name="Place">Where messages say that it is, or null when it comes from several files.</param>
internal sealed record PendingAuction(string? Place, Func<Auction> Read)
{
    /// <summary>Whether it is known, before it is read, to have only ASCII in its names.</summary>
    public bool IsAscii { get; init; }
}

/// <summary>The argument and flags from which <c>solve</c> and <c>compare</c> take their auctions.</summary>
/// <param name="isForAllMechanisms">Whether a table's capacities are read whatever the mechanism.</param>
internal sealed class AuctionSource(bool isForAllMechanisms)
{
    private readonly Argument<string?> _path = new("file")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "An auction in JSON, or a batch in JSON Lines; - is standard input.",
    };

    private readonly Option<Effort?> _effort = Flags.Choice<Effort>(
        "--effort",
        "Whether the search stops at a round's step limit (the default) or goes on until epsilon is met."
    );
    private readonly TermFlags _terms = new();
    private readonly TableFlags _tables = new();

    public void AddTo(Command command) => command.With([.. _terms.All, _effort, .. _tables.All]).Add(_path);

    public (IReadOnlyList<PendingAuction> Auctions, bool IsBatch) Read(ParseResult call) =>
        Given(call) switch
        {
            ({ } file, false, false) => FromJson(call, InputFiles.Read(file, Shell.Of(call))),
            (null, true, true) => ([FromTables(call)], false),
            _ => throw new CommandException(
                "Give either an auction's JSON file (- for standard input), or both --goods FILE and --bids FILE."
            ),
        };

    private (string? Path, bool HasGoods, bool HasBids) Given(ParseResult call) =>
        (call.GetValue(_path), _tables.HasGoods(call), _tables.HasBids(call));

    private PendingAuction FromTables(ParseResult call)
    {
        var auction = WithFlags(call, new Auction { Goods = _tables.Goods(call), Bids = [] });
        var takesCapacities = isForAllMechanisms && !Auctioneer.TakesOwnWeights(auction.Mechanism);
        var readAs = takesCapacities ? auction with { Mechanism = Auctioneer.CapacityMechanism } : auction;
        auction = auction with { Bids = _tables.Bids(call, readAs) };
        return new PendingAuction(null, () => auction);
    }

    private (IReadOnlyList<PendingAuction>, bool) FromJson(ParseResult call, InputFile file)
    {
        if (file.IsWorkbook || file.HasExtension(".csv", ".tsv"))
        {
            throw new CommandException(
                $"{file.Name} is a table, not JSON. Give tables as --goods FILE and --bids FILE."
            );
        }

        var utf8 = TextDecoding.ToUtf8(file);
        var isLines = file.HasExtension(".jsonl", ".ndjson");
        var documents = JsonDocuments.Split(utf8, isLines);
        PendingAuction Pending(string place, ReadOnlyMemory<byte> json) =>
            new(place, () => WithFlags(call, _tables.Tidied(call, AuctionJson.Read<Auction>(json.Span))))
            {
                IsAscii = Ascii.IsValid(json.Span) && json.Span.IndexOf(@"\u"u8) < 0,
            };
        if (documents.Count == 0)
        {
            throw new CommandException($"{file.Name} is empty: it holds no auction.");
        }

        var isOneDocument = documents.Count == 1 || IsOneMalformedDocument(file, documents[0].Json);
        if (isOneDocument && !isLines)
        {
            return ([Pending(file.Name, utf8)], false);
        }

        return (documents.ConvertAll(document => Pending($"{file.Name}, line {document.Line}", document.Json)), true);
    }

    // Only a pipe or JSON Lines promises a batch. The lines of a broken .json file are not auctions of their own.
    private static bool IsOneMalformedDocument(InputFile file, ReadOnlyMemory<byte> first) =>
        file.HasExtension(".json") && !JsonDocuments.IsWellFormed(first.Span);

    private Auction WithFlags(ParseResult call, Auction auction) =>
        _terms.Apply(call, auction) with
        {
            Effort = call.GetValue(_effort) ?? auction.Effort,
        };
}
