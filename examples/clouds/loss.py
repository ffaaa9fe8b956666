"""Moves a cloud onto a ring, with the Sinkhorn divergence as a loss in PyTorch."""
import elpis
import torch


def loss(points: torch.Tensor, target: torch.Tensor) -> torch.Tensor:
    """Has the divergence as its value, and the divergence's gradient as its own."""
    found = elpis.divergence(points.detach().numpy(), target.numpy(), alpha=20)
    return found.value + ((points - points.detach()) * torch.from_numpy(found.from_gradient)).sum()


torch.manual_seed(0)
ring = torch.nn.functional.normalize(torch.randn(200, 2))
cloud = torch.rand(200, 2, requires_grad=True)
optimiser = torch.optim.SGD([cloud], lr=50)
for step in range(10):
    optimiser.zero_grad()
    value = loss(cloud, ring)
    value.backward()
    optimiser.step()
    print(f"{value.item():.6f}")
