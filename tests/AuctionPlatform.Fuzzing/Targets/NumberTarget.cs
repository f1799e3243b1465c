using System.Globalization;
using System.Text;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Fuzzing;

internal sealed class NumberTarget : Target
{
    public override IEnumerable<byte[]> Seeds =>
        Texts("12.5", "-1.25e3", "1.234,50 €", "US$ 12,34,567.0*", "(1'200.–)", "2.5%", "0.00012345678901234567890123");

    public override void Run(byte[] input)
    {
        var text = Encoding.UTF8.GetString(input);
        if (Exact.TryParse(text, out var exact))
        {
            Require(Exact.Parse($"{exact}") == exact, "A number's text reads back.");
            var nearest = double.Parse(text, CultureInfo.InvariantCulture);
            Require(double.Parse($"{exact}", CultureInfo.InvariantCulture) == nearest, "The runtime reads it alike.");
        }

        Exact? typed = null;
        MayRefuse<InvalidAuctionException>(() => typed = TypedNumber.Read(text, "It", "EUR"));
        if (typed is not null)
        {
            Require(TypedNumber.Read(TypedNumber.Write(typed), "It") == typed, "A field's text reads back.");
        }
    }
}
