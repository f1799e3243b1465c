using System.CommandLine;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

internal sealed class SolveCommand() : OfflineCommand<Outcome>(new(isForAllMechanisms: false))
{
    protected override string[] CsvHeader => OutcomeCsv.Header;

    public static Command Create() =>
        new SolveCommand()
            .Build("solve", "Settle an auction with no server.")
            .WithExamples(
                "auction solve auction.json",
                "auction solve --goods slots.xlsx --bids bids.csv --reserve 0.5 --currency EUR",
                "auction solve batch.jsonl --mechanism maximin --epsilon 0.01 --json"
            );

    protected override Outcome Compute(Auction auction) => Auctioneer.Settle(auction);

    protected override string Describe(Outcome result, Auction auction) => OutcomeReport.Of(result, auction);

    protected override IEnumerable<string?[]> CsvRows(Outcome result) => OutcomeCsv.Rows(result);

    protected override IEnumerable<string> CsvNotes(Outcome result) => OutcomeReport.Remarks(result);

    protected override IEnumerable<string> Advice(Outcome result, Auction auction) => SellerNotes.Of(auction, result);
}
