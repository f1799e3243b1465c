using System.Text;
using System.Text.Json;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// An audit written down, as JSON Lines: its scope, each answer in the order of asking, and a checksum. Verifying it
/// is the same audit, with the file in the node's place.
/// </summary>
public abstract class AuditArchive : IAuditSource, IBillSource, ISeriesSource
{
    /// <summary>The name and version of the format.</summary>
    public const string Format = "auction-archive/1";

    private protected AuditArchive() { }

    /// <summary>
    /// Whether a file that starts with these bytes is an archive, of any version, rather than a bundle.
    /// </summary>
    public static bool IsArchive(ReadOnlySpan<byte> start)
    {
        var text = start.StartsWith(Encoding.UTF8.Preamble) ? start[Encoding.UTF8.Preamble.Length..] : start;
        return text.StartsWith("{\"format\":\"auction-archive/"u8);
    }

    /// <inheritdoc/>
    public Task<Result<Page<LedgerEntry>>> LeavesAsync(long first) =>
        AskAsync(FormattableString.Invariant($"leaves {first}"), node => node.LeavesAsync(first));

    /// <inheritdoc/>
    public Task<Result<AuditBundle>> BundleAsync(string round) =>
        AskAsync($"bundle {round}", node => node.BundleAsync(round));

    /// <inheritdoc/>
    public Task<Result<RoundStanding>> StandingAsync(string round) =>
        AskAsync($"standing {round}", node => node.StandingAsync(round));

    /// <inheritdoc/>
    public Task<Result<LedgerProof>> ProofAsync(string round) =>
        AskAsync($"proof {round}", node => node.ProofAsync(round));

    /// <inheritdoc/>
    public Task<Result<Charges>> ChargesAsync(Period period, string? after) =>
        AskAsync("charges", node => node.ChargesAsync(period, after));

    /// <inheritdoc/>
    public Task<Result<Page<LedgerFault>>> AdmissionsAsync(string? after) =>
        after is null && LacksAdmissions
            ? Task.FromResult<Result<Page<LedgerFault>>>(new Page<LedgerFault>([], null))
            : AskAsync("faults", node => node.AdmissionsAsync(after));

    /// <inheritdoc/>
    public Task<Result<BillPage>> BillsAsync(Period period, string? after) =>
        AskOfBillsAsync("bills", node => node.BillsAsync(period, after));

    /// <inheritdoc/>
    public Task<Result<Page<OpenedBillEntry>>> BillEntriesAsync(string bidder, int first) =>
        AskOfBillsAsync(FormattableString.Invariant($"bill {bidder} {first}"), node =>
            node.BillEntriesAsync(bidder, first)
        );

    /// <inheritdoc/>
    public Task<Result<LedgerProof>> BillProofAsync(string bidder) =>
        AskOfBillsAsync($"bill-proof {bidder}", node => node.BillProofAsync(bidder));

    /// <inheritdoc/>
    public Task<Result<ConsistencyProof>> ConsistencyProofAsync(long older, long newer) =>
        AskOfBillsAsync(FormattableString.Invariant($"consistency {older} {newer}"), node =>
            node.ConsistencyProofAsync(older, newer)
        );

    /// <inheritdoc/>
    public Task<Result<Page<LoggedEntry>>> SeriesEntriesAsync(string series, int first) =>
        AskOfAsync<ISeriesSource, Page<LoggedEntry>>(FormattableString.Invariant($"series {series} {first}"), node =>
            node.SeriesEntriesAsync(series, first)
        );

    /// <inheritdoc/>
    public Task<Result<DrawPage>> DrawsAsync(string series, int first) =>
        AskOfAsync<ISeriesSource, DrawPage>(FormattableString.Invariant($"draws {series} {first}"), node =>
            node.DrawsAsync(series, first)
        );

    /// <summary>Bills are in an archive only where they are in use, so that release 1.1.0 reads any other.</summary>
    internal virtual IBillSource? SourceOfBills(bool areInUse) => areInUse ? this : null;

    private protected virtual bool LacksAdmissions => false;

    private protected abstract Task<Result<T>> AskAsync<T>(string question, Func<IAuditSource, Task<Result<T>>> ask)
        where T : class;

    private Task<Result<T>> AskOfBillsAsync<T>(string question, Func<IBillSource, Task<Result<T>>> ask)
        where T : class => AskOfAsync(question, ask);

    private Task<Result<T>> AskOfAsync<TSource, T>(string question, Func<TSource, Task<Result<T>>> ask)
        where T : class =>
        AskAsync(question, node =>
            node is TSource able
                ? ask(able)
                : throw new NotSupportedException($"This history needs a source that is an {typeof(TSource).Name}.")
        );

    private protected sealed record Header(string Format, AuditScope Scope);

    private protected sealed record Line<T>(string Asked, T? Answer, Refusal? Refusal)
        where T : class;
}

/// <summary>Passes an audit's questions on to a node, and writes down the answers.</summary>
public sealed class ArchiveWriter : AuditArchive, IDisposable
{
    private readonly IAuditSource _node;
    private readonly CheckedLinesWriter _lines;
    private Task _written = Task.CompletedTask;

    /// <summary>Starts the archive. The audit must read the ledger from its first leaf.</summary>
    public ArchiveWriter(IAuditSource node, AuditScope scope, Stream output)
    {
        _node = node;
        _lines = new(output);
        Write(new Header(Format, scope));
    }

    /// <summary>Ends the archive, once the audit has ended.</summary>
    public void End() => _lines.End();

    /// <inheritdoc/>
    public void Dispose() => _lines.Dispose();

    internal override IBillSource? SourceOfBills(bool areInUse) => areInUse ? this : _node as IBillSource;

    private protected override Task<Result<T>> AskAsync<T>(string question, Func<IAuditSource, Task<Result<T>>> ask)
    {
        var written = WriteInTurnAsync(_written, question, ask(_node));
        _written = written;
        return written;
    }

    private async Task<Result<T>> WriteInTurnAsync<T>(Task earlier, string question, Task<Result<T>> asked)
        where T : class
    {
        await Task.WhenAll(earlier, asked).ConfigureAwait(false);
        var answer = await asked.ConfigureAwait(false);
        Write(new Line<T>(question, answer.Value, answer.Refusal));
        return answer;
    }

    private void Write<T>(T line) => _lines.WriteLine(JsonSerializer.SerializeToUtf8Bytes(line, AuctionJson.Options));
}

/// <summary>Answers an audit's questions from an archive. A damaged one fails as a forged one does.</summary>
public sealed class ArchiveReader : AuditArchive, IDisposable
{
    private readonly CheckedLinesReader _lines;

    /// <summary>Reads the first line.</summary>
    /// <exception cref="VerificationException">It is not that of an archive.</exception>
    public ArchiveReader(Stream input)
    {
        _lines = new(input);
        var header = Read<Header>("its scope");
        Scope =
            header.Format == Format
                ? header.Scope
                : throw new VerificationException(
                    $"The archive's format is '{header.Format}', and this release knows only {Format}."
                );
    }

    /// <summary>
    /// What the archived audit was of. Nothing signs its period, so check that it is the one you meant.
    /// </summary>
    public AuditScope Scope { get; }

    // Release 1.1.0 did not ask for them if the period had a start.
    private protected override bool LacksAdmissions => Scope.Period.From is not null && _lines.IsAtEnd;

    /// <summary>Checks, once the audit has ended, that it read the whole archive as it was written.</summary>
    /// <exception cref="VerificationException">It did not.</exception>
    public void End()
    {
        try
        {
            var hadMore = !_lines.IsAtEnd;
            _lines.SkipToEnd();
            if (hadMore)
            {
                throw new VerificationException("It has lines that its audit does not ask for.");
            }
        }
        catch (VerificationException fault)
        {
            throw new VerificationException($"The archive is damaged. {fault.Message}", fault);
        }
    }

    /// <inheritdoc/>
    public void Dispose() => _lines.Dispose();

    private protected override Task<Result<T>> AskAsync<T>(string question, Func<IAuditSource, Task<Result<T>>> ask)
    {
        var line = Read<Line<T>>($"'{question}'");
        var hasOneAnswer = (line.Answer is null) != (line.Refusal is null);
        return line.Asked == question && hasOneAnswer
            ? Task.FromResult(new Result<T>(line.Answer, line.Refusal))
            : throw new VerificationException($"The archive lacks '{question}', and has '{line.Asked}' in its place.");
    }

    private T Read<T>(string expected)
    {
        try
        {
            return AuctionJson.Read<T>(Encoding.UTF8.GetBytes(_lines.ReadLine()));
        }
        catch (Exception fault) when (fault is InvalidAuctionException or VerificationException)
        {
            throw new VerificationException($"The archive is damaged where {expected} belongs. {fault.Message}", fault);
        }
    }
}
