using System.CommandLine;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>
/// A file that is absent, or a key that is malformed, is bad usage. Anything wrong inside a bundle or receipt fails the
/// verification.
/// </summary>
internal sealed class VerifyCommand
{
    private readonly Argument<string> _bundle = new("bundle")
    {
        Description = "A round's audit bundle, or an archive from 'auction audit'; - is standard input.",
    };
    private readonly LogKeyFlag _key = new("--key");
    private readonly Option<string?> _receipt = Flags.Text(
        "--receipt",
        "file",
        "A bidder's latest receipt, to prove that the log kept it."
    );
    private readonly Option<string?> _proof = Flags.Text(
        "--proof",
        "file",
        "What 'auction ledger proof' printed, to prove that this ending is the one in the ledger."
    );
    private readonly Option<bool> _partial = Flags.Switch(
        "--partial",
        "Accept missing openings, as in a bidder's private copy, and say what that leaves out."
    );
    private readonly TrusteeFlag _trustees = new(
        "The round may name no other, and a threshold must have confirmed it."
    );
    private readonly Option<bool> _json = Flags.Switch("--json", "Print what was checked as JSON.");

    public static Command Create()
    {
        var verify = new VerifyCommand();
        var command = new Command("verify", "Audit a round, or the archive of a period, with no server.")
        {
            verify._bundle,
            verify._key.Option,
            verify._receipt,
            verify._proof,
            verify._partial,
            verify._trustees.Option,
            verify._json,
        };
        command.SetAction(verify.RunAsync);
        return command.WithExamples(
            "auction verify spring.json --key log.key",
            "auction verify spring.json --key log.key --receipt receipt.json --partial",
            "auction verify january.archive --key log.key"
        );
    }

    private async Task RunAsync(ParseResult call, CancellationToken cancel)
    {
        var shell = Shell.Of(call);
        var logKey = _key.Read(call);
        var path = call.GetRequiredValue(_bundle);
        await using var archive = ArchiveCheck.TryOpen(path);
        if (archive is not null)
        {
            await VerifyArchiveAsync(call, archive, logKey, cancel);
            return;
        }

        var file = InputFiles.Read(path, shell);
        if (AuditArchive.IsArchive(file.Bytes.Span))
        {
            await VerifyArchiveAsync(call, new MemoryStream(file.Bytes.ToArray()), logKey, cancel);
            return;
        }

        VerifyBundle(call, file, logKey, cancel);
    }

    private async Task VerifyArchiveAsync(
        ParseResult call,
        Stream archive,
        VerifierKey logKey,
        CancellationToken cancel
    )
    {
        if (call.GetValue(_receipt) is not null || call.GetValue(_proof) is not null || call.GetValue(_partial))
        {
            throw new CommandException("--receipt, --proof and --partial are for one round's bundle, not an archive.");
        }

        using var output = new AuditOutput(Shell.Of(call), call.GetValue(_json)) { Trustees = _trustees.Read(call) };
        await ArchiveCheck.RunAsync(archive, logKey, output, cancel);
    }

    private void VerifyBundle(ParseResult call, InputFile bundleFile, VerifierKey logKey, CancellationToken cancel)
    {
        var shell = Shell.Of(call);
        var proofFile = call.GetValue(_proof) is { } proofPath ? InputFiles.Read(proofPath, shell) : null;
        var receiptFile = call.GetValue(_receipt) is { } path ? InputFiles.Read(path, shell) : null;
        var trustees = _trustees.Read(call);
        using var progress = new ProgressLine(shell, "Verifying");
        var bundle = Read(bundleFile, AuditFiles.ReadBundle);
        var result = BundleVerifier.Verify(
            bundle,
            logKey,
            receiptFile is null ? null : Read(receiptFile, AuditFiles.ReadReceipt),
            call.GetValue(_partial),
            cancel
        );
        if (proofFile is not null)
        {
            var proof = Read(proofFile, json => AuctionJson.Read<LedgerProof>(json.Span));
            EndingCheck.Match(bundle, EndingCheck.OpenProof(proof, logKey, result.Round));
            result = result with { Checked = [.. result.Checked, $"Ledger: this ending is its leaf {proof.Index}."] };
        }

        if (trustees is not null)
        {
            result = result.RequireTrustees(bundle, trustees);
        }

        progress.Print(
            call.GetValue(_json) ? JsonText.Of(result, shell.OutputIsTerminal) : VerificationReport.Of(result)
        );
    }

    private static T Read<T>(InputFile file, Func<ReadOnlyMemory<byte>, T> read)
    {
        try
        {
            return read(TextDecoding.ToUtf8(file));
        }
        catch (Exception error) when (error is VerificationException or InvalidAuctionException)
        {
            throw new VerificationException($"{file.Name}: {error.Message}", error);
        }
    }
}
