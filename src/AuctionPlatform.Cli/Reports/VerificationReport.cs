using AuctionPlatform.Audit;

namespace AuctionPlatform.Cli;

/// <summary>What was checked and what was left out, as harmless text with no line break at the end.</summary>
internal static class VerificationReport
{
    public static string Of(Verification result)
    {
        var isPartial = result.LeftOut.Count > 0;
        var verdict = isPartial ? "verified in part" : "verified";
        return TerminalText.Lines([
            $"Round '{result.Round}' ({JsonText.NameOf(result.Status)}) is {verdict}.",
            PlainWords.Verified(result.Status, isPartial),
            $"  terms        {result.TermsDigest}",
            .. Findings(result),
        ]);
    }

    public static string OfReceipt(Verification result) =>
        TerminalText.Lines([$"The receipt for round '{result.Round}' is authentic.", .. Findings(result)]);

    private static IEnumerable<string> Findings(Verification result) =>
        [
            .. result.Checked.Select(sentence => $"  ok           {sentence}"),
            .. result.LeftOut.Select(sentence => $"  not checked  {sentence}"),
            .. result.Notes.Select(sentence => $"  note         {sentence}"),
        ];
}
