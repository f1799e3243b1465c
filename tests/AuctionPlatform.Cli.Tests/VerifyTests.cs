using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

/// <summary>The command, on the worked round of docs/reference/audit-format.md.</summary>
public sealed class VerifyTests : IDisposable
{
    private static readonly string Doc = File.ReadAllText(
            Path.Combine(Repository.Root, "docs", "reference", "audit-format.md")
        )
        .ReplaceLineEndings("\n");
    private static readonly string Key = BlockAfter("The verifier key is:");
    private static readonly string Bundle = BlockAfter("The full bundle:");
    private static readonly string Receipt = BlockAfter("The receipt of `bolt`:");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_documented_bundle_and_receipt_verify()
    {
        var run = await Run.Auction(
            "verify",
            _scratch.Write("spring.json", Bundle),
            "--key",
            Key,
            "--receipt",
            _scratch.Write("receipt.json", Receipt)
        );

        Assert.StartsWith("Round 'spring' (settled) is verified.\n", run.Succeeded().Output);
        Assert.Contains("bid of 2 by 'bolt'", run.Output);
    }

    [Fact]
    public async Task A_private_copy_needs_partial_and_prints_what_the_doc_shows()
    {
        var full = AuditFiles.ReadBundle(Encoding.UTF8.GetBytes(Bundle));
        var copy = full with
        {
            Openings = [full.Openings[1]],
            Payments = [full.Payments[1]],
            Outcome = Domain.Rounds.Settlement.PrivateCopy(full.Outcome!, "bolt"),
        };
        string[] verify =
        [
            "verify",
            _scratch.Write("copy.json", JsonText.Of(copy)),
            "--key",
            Key,
            "--receipt",
            _scratch.Write("receipt.json", Receipt),
        ];

        (await Run.Auction(verify)).Failed(1, "--partial");
        Assert.Equal(
            BlockAfter("what it rules out:"),
            (await Run.Auction([.. verify, "--partial"])).Succeeded().Output.TrimEnd(),
            ignoreLineEndingDifferences: true
        );
    }

    [Fact]
    public async Task Files_saved_by_PowerShell_verify()
    {
        string Save(string name, string text) =>
            _scratch.Write(name, [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes($"{text}\r\n")]);

        var result = (
            await Run.Auction("verify", Save("spring.json", Bundle), "--key", Save("log.key", Key), "--json")
        ).Json;

        Assert.Equal("spring", (string?)result["round"]);
    }

    [Fact]
    public async Task A_bundle_that_is_forged_or_damaged_exits_1()
    {
        (await Run.Piped(Bundle.Replace("\"4.00\"", "\"3.00\""), "verify", "-", "--key", Key)).Failed(
            1,
            "outcome.awards[0].charge"
        );
        (await Run.Piped(Bundle, "verify", "-", "--key", new LogSigner("another", new byte[32]).VerifierKey)).Failed(
            1,
            "no signature"
        );
        (await Run.Auction("verify", _scratch.Write("cut.json", Bundle[..500]), "--key", Key)).Failed(
            1,
            "cut.json",
            "damaged"
        );
        (await Run.Auction("verify", _scratch.Write("odd.json", [0xFF, 0xFE, 0x7B]), "--key", Key)).Failed(
            1,
            "odd.json"
        );
        (await Run.Piped(Bundle, "verify", "-", "--key", Key, "--receipt", _scratch.Write("empty.json", ""))).Failed(
            1,
            "empty.json",
            "receipt"
        );
    }

    [Fact]
    public async Task A_missing_file_or_malformed_key_exits_2()
    {
        (await Run.Auction("verify", _scratch.PathOf("absent.json"), "--key", Key)).Failed(2, "absent.json");
        (await Run.Piped(Bundle, "verify", "-", "--key", Key[..^4])).Failed(2, "--key");
        (await Run.Piped(Bundle, "verify", "-")).Failed(2, "--key");
    }

    private static string BlockAfter(string words) => Doc.Split(words)[1].Split("```")[1].Split('\n', 2)[1].TrimEnd();
}
