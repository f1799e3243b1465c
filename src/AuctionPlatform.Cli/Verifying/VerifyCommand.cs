using System.CommandLine;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>
/// A file that is absent, or a key that is malformed, is bad usage. Anything wrong inside a bundle or receipt fails the
/// verification.
/// </summary>
internal sealed class VerifyCommand
{
    private readonly Argument<string?> _bundle = new("bundle")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "A round's audit bundle, or an archive from 'auction audit'; - is standard input.",
    };
    private readonly LogKeyFlag _key = new("--key");
    private readonly Option<string?> _receipt = Flags.Text(
        "--receipt",
        "file",
        "A bidder's latest receipt, to prove that the log kept it. With no bundle, it is checked alone."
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
    private readonly CosignedFlag _cosigned = new();
    private readonly TermsFlag _terms = new();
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
            verify._cosigned.Option,
            verify._terms.Option,
            verify._json,
        };
        command.SetAction(verify.RunAsync);
        return command.WithExamples(
            "auction verify spring.json --key log.key",
            "auction verify spring.json --key log.key --receipt receipt.json --partial",
            "auction verify spring.json --key log.key --proof spring.proof --trustee trustees.pub --cosigned 2",
            "auction verify --receipt receipt.json --key log.key",
            "auction verify january.archive --key log.key"
        );
    }

    private async Task RunAsync(ParseResult call, CancellationToken cancel)
    {
        var shell = Shell.Of(call);
        var logKey = _key.Read(call);
        if (call.GetValue(_bundle) is not { } path)
        {
            VerifyReceipt(call, logKey);
            return;
        }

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
        if (FirstGiven(call, _receipt, _proof, _partial, _cosigned.Option, _terms.Option) is { } flag)
        {
            throw new CommandException($"{flag} is for one round's bundle, not an archive.");
        }

        using var output = new AuditOutput(Shell.Of(call), call.GetValue(_json)) { Trustees = _trustees.Read(call) };
        await ArchiveCheck.RunAsync(archive, logKey, output, cancel);
    }

    private void VerifyReceipt(ParseResult call, VerifierKey logKey)
    {
        var path = call.GetValue(_receipt) ?? throw new CommandException("Give a bundle, an archive or --receipt.");
        if (FirstGiven(call, _proof, _trustees.Option, _cosigned.Option, _terms.Option) is { } flag)
        {
            throw new CommandException($"{flag} needs the round's bundle.");
        }

        var shell = Shell.Of(call);
        var result = ReceiptVerifier.Verify(Read(InputFiles.Read(path, shell), AuditFiles.ReadReceipt), logKey);
        shell.Output.WriteLine(
            call.GetValue(_json)
                ? JsonText.Of(
                    new
                    {
                        result.Round,
                        result.Checked,
                        result.LeftOut,
                    },
                    shell.OutputIsTerminal
                )
                : VerificationReport.OfReceipt(result)
        );
    }

    private void VerifyBundle(ParseResult call, InputFile bundleFile, VerifierKey logKey, CancellationToken cancel)
    {
        var shell = Shell.Of(call);
        var proofFile = call.GetValue(_proof) is { } proofPath ? InputFiles.Read(proofPath, shell) : null;
        var receiptFile = call.GetValue(_receipt) is { } path ? InputFiles.Read(path, shell) : null;
        var trustees = _trustees.Read(call);
        var digest = _terms.Read(call);
        var cosigned = _cosigned.Read(call, trustees);
        if (cosigned is not null && proofFile is null)
        {
            throw new CommandException("--cosigned needs --proof, which 'auction ledger proof' prints.");
        }

        using var progress = new ProgressLine(shell, "Verifying");
        var bundle = Read(bundleFile, AuditFiles.ReadBundle);
        var receipt = receiptFile is null ? null : Read(receiptFile, AuditFiles.ReadReceipt);
        var result = BundleVerifier.Verify(bundle, logKey, receipt, call.GetValue(_partial), cancel);
        if (digest is not null)
        {
            result = result.RequireTerms(digest, receipt);
        }

        if (proofFile is not null)
        {
            var proof = Read(proofFile, json => AuctionJson.Read<LedgerProof>(json.Span));
            EndingCheck.Match(bundle, EndingCheck.OpenProof(proof, logKey, result.Round));
            var cosigners = cosigned is null ? null : Cosigners.Require(proof, logKey, trustees!, cosigned.Value);
            result = result with { Checked = [.. result.Checked, DescribeLeaf(proof, cosigners)] };
        }

        // With --cosigned, trustees vouch for a plain round too.
        if (trustees is not null && (cosigned is null || HasTrustees(bundle)))
        {
            result = result.RequireTrustees(bundle, trustees);
        }

        progress.Print(
            call.GetValue(_json) ? JsonText.Of(result, shell.OutputIsTerminal) : VerificationReport.Of(result)
        );
    }

    private static string? FirstGiven(ParseResult call, params Option[] flags) =>
        flags.FirstOrDefault(flag => call.GetResult(flag) is { Implicit: false })?.Name;

    private static bool HasTrustees(AuditBundle verified) =>
        EntryText.Read(verified.Entries[0]) is Opened { Terms.Trustees: not null };

    private static string DescribeLeaf(LedgerProof proof, IReadOnlyList<TrusteeKey>? cosigners)
    {
        var by = cosigners is null ? "" : $", cosigned by {string.Join(", ", cosigners.Select(key => key.Name))}";
        return $"Ledger: this ending is its leaf {proof.Index}{by}.";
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
