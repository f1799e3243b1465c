using System.CommandLine;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>
/// What <c>solve</c> and <c>compare</c> share: auctions in, one result for each out, as a table, JSON or CSV.
/// </summary>
internal abstract class OfflineCommand<TResult>(AuctionSource source)
    where TResult : notnull
{
    private const int AuctionsAtOnce = 64;

    private readonly Option<bool> _json = Flags.Switch("--json", "Print JSON: one line for each auction.");
    private readonly Option<bool> _csv = Flags.Switch("--csv", "Print CSV.");

    protected abstract string[] CsvHeader { get; }

    protected Command Build(string name, string description)
    {
        var command = new Command(name, description) { _json, _csv };
        source.AddTo(command);

        // Not async: Ctrl+C should end a long search at once, and there is nothing to tidy.
        command.SetAction(Run);
        return command;
    }

    protected abstract TResult Compute(Auction auction);

    protected abstract string Describe(TResult result, Auction auction);

    protected abstract IEnumerable<string?[]> CsvRows(TResult result);

    /// <summary>What a reader of the CSV would otherwise miss.</summary>
    protected virtual IEnumerable<string> CsvNotes(TResult result) => [];

    /// <summary>Advice on the terms, for standard error. A program's batch gets none.</summary>
    protected virtual IEnumerable<string> Advice(TResult result, Auction auction) => [];

    private int Run(ParseResult call)
    {
        if (call.GetValue(_json) && call.GetValue(_csv))
        {
            throw new CommandException("Give --json or --csv, not both.");
        }

        var (auctions, isBatch) = source.Read(call);
        using var progress = new ProgressLine(Shell.Of(call), "Settling", isBatch ? auctions.Count : null);
        if (isBatch && call.GetValue(_csv))
        {
            string[] header = ["auction", .. CsvHeader];
            var mark = auctions.All(auction => auction.IsAscii) ? "" : CsvOutput.Mark(Shell.Of(call));
            progress.Print(mark + CsvText.Of([header]));
        }

        var exitCode = ExitCodes.Done;
        foreach (var some in auctions.Index().Chunk(AuctionsAtOnce))
        {
            var printouts = new Printout[some.Length];
            Parallel.For(0, some.Length, i =>
            {
                printouts[i] = Settle(call, some[i].Item, isBatch ? some[i].Index + 1 : null);
                progress.Advance();
            });
            Array.ForEach(printouts, printout => printout.WriteTo(progress));
            exitCode = printouts.Any(printout => printout.Failed) ? ExitCodes.BadInput : exitCode;
        }

        return exitCode;
    }

    private Printout Settle(ParseResult call, PendingAuction pending, int? numberInBatch)
    {
        try
        {
            var auction = pending.Read();
            var result = Compute(auction);
            return numberInBatch is { } number
                ? InBatch(call, result, auction, number, pending.Place)
                : Alone(call, result, auction);
        }
        catch (InvalidAuctionException error)
        {
            var sentence = pending.Place is null ? error.Message : $"{pending.Place}: {error.Message}";
            return new Printout(
                numberInBatch is not null && call.GetValue(_json) ? JsonText.Of(new { error = sentence }) : "",
                [sentence],
                Failed: true
            );
        }
    }

    private Printout Alone(ParseResult call, TResult result, Auction auction)
    {
        if (call.GetValue(_json))
        {
            return new(JsonText.Of(result, indented: Shell.Of(call).OutputIsTerminal), Advice(result, auction));
        }

        if (call.GetValue(_csv))
        {
            var csv = CsvText.Of([CsvHeader, .. CsvRows(result)]);
            return new(CsvOutput.Marked(csv, Shell.Of(call)), [.. CsvNotes(result), .. Advice(result, auction)]);
        }

        return new(Describe(result, auction), Advice(result, auction));
    }

    private Printout InBatch(ParseResult call, TResult result, Auction auction, int number, string? place)
    {
        if (call.GetValue(_json))
        {
            return new(JsonText.Of(result), []);
        }

        if (call.GetValue(_csv))
        {
            var rows = CsvRows(result).Select(string?[] (row) => [$"{number}", .. row]);
            return new(CsvText.Of(rows), CsvNotes(result).Select(note => $"{place}: {note}"));
        }

        var text = string.Join(Environment.NewLine, $"== Auction {number} ==", Describe(result, auction), "");
        return new(text, Advice(result, auction).Select(note => $"{place}: {note}"));
    }

    private sealed record Printout(string Output, IEnumerable<string> Sentences, bool Failed = false)
    {
        public void WriteTo(ProgressLine progress)
        {
            if (Output.Length > 0)
            {
                progress.Print(Output);
            }

            foreach (var sentence in Sentences)
            {
                progress.Report(sentence);
            }
        }
    }
}
